#include "waitless/experiments/examples/freeze.h"

#include <atomic>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "waitless/experiments/examples/shared_counts.h"
#include "waitless/universal/wait_free.h"

namespace waitless::examples {
namespace {

template <SharedCounts Shared>
FreezeResult run(const Freeze& freeze) {
  Shared counts;
  std::atomic<int> completed = 0;
  int completed_while_frozen = 0;
  std::vector<std::jthread> others;

  const auto keep_updating = [&](const std::stop_token& stop) {
    do {
      counts.update(add_word, std::string("running"));
      ++completed;
    } while (!stop.stop_requested());
  };

  // The others start only once this thread is inside its update, and it stays there throughout.
  interruption = [&] {
    for (std::size_t t = 0; t < freeze.other_threads; ++t) others.emplace_back(keep_updating);
    std::this_thread::sleep_for(freeze.duration);
    completed_while_frozen = completed;
  };
  counts.update(add_word, std::string("frozen"));
  interruption = nullptr;
  others.clear();

  const Counts expected = {{"frozen", 1}, {"running", completed}};
  return {.completed_while_frozen = completed_while_frozen, .exact = counts.snapshot() == expected};
}

}  // namespace

FreezeResult freeze_with_mutex(const Freeze& freeze) { return run<LockedCounts>(freeze); }
FreezeResult freeze_with_wait_free(const Freeze& freeze) { return run<WaitFree<Counts>>(freeze); }

}  // namespace waitless::examples
