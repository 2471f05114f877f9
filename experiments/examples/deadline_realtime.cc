// Apart from deadline.cc, so that the two constructions compile side by side.

#include "waitless/experiments/examples/deadline.h"
#include "waitless/universal/wait_free_realtime.h"

namespace waitless::examples {

DeadlineResult deadline_with_realtime(const Deadline& plan, std::span<const std::string> words) {
  return DeadlineRun<WaitFreeRealtime<Counts>>::measure(plan, words);
}

}  // namespace waitless::examples
