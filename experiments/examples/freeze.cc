#include "waitless/experiments/examples/freeze.h"

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/universal/wait_free.h"

namespace waitless::examples {
namespace {

using Counts = std::map<std::string, int>;

// The usual way to share a map, given the interface of WaitFree.
class LockedCounts {
 public:
  auto update(auto operation, const auto&... arguments) {
    const std::scoped_lock lock(mutex_);
    return operation(counts_, arguments...);
  }

  Counts snapshot() {
    const std::scoped_lock lock(mutex_);
    return counts_;
  }

 private:
  std::mutex mutex_;
  Counts counts_;
};

// Other threads run the frozen thread's update too, on their own replicas. They must not freeze in
// it, so the order to freeze belongs to a thread and not to the update. It has no effect on the
// map, which keeps the update deterministic.
thread_local std::function<void()> interruption;

constexpr auto add_word = [](Counts& counts, const std::string& word) {
  int& count = counts[word];
  if (interruption) std::exchange(interruption, nullptr)();
  return ++count;
};

template <class SharedCounts>
FreezeResult run(const Freeze& freeze) {
  SharedCounts counts;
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
