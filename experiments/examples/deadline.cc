#include "waitless/experiments/examples/deadline.h"

#include "waitless/universal/wait_free.h"

namespace waitless::examples {

DeadlineResult deadline_with_mutex(const Deadline& plan, std::span<const std::string> words) {
  return DeadlineRun<LockedCounts>::measure(plan, words);
}

DeadlineResult deadline_with_wait_free(const Deadline& plan, std::span<const std::string> words) {
  return DeadlineRun<WaitFree<Counts>>::measure(plan, words);
}

}  // namespace waitless::examples
