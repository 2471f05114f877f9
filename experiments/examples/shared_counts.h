// What the example's experiments share: a map behind a mutex, and an update that can be frozen.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_SHARED_COUNTS_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_SHARED_COUNTS_H_

#include <concepts>
#include <functional>
#include <mutex>
#include <string>
#include <utility>

#include "waitless/experiments/examples/counting.h"

namespace waitless::examples {

// The usual way to share a map, given the interface of WaitFree.
class LockedCounts {
 public:
  explicit LockedCounts(Counts initial = {}) : counts_(std::move(initial)) {}

  auto update(auto operation, const auto&... arguments) {
    const std::scoped_lock lock(mutex_);
    return operation(counts_, arguments...);
  }

  auto read(auto operation, const auto&... arguments) const {
    const std::scoped_lock lock(mutex_);
    return operation(counts_, arguments...);
  }

  Counts snapshot() const {
    const std::scoped_lock lock(mutex_);
    return counts_;
  }

 private:
  mutable std::mutex mutex_;
  Counts counts_;
};

// Other threads run the frozen thread's update too, on their own replicas. They must not freeze in
// it, so the order to freeze belongs to a thread and not to the update. It has no effect on the
// map, which keeps the update deterministic.
inline thread_local std::function<void()> interruption;

inline constexpr auto add_word = [](Counts& counts, const std::string& word) {
  int& count = counts[word];
  if (interruption) std::exchange(interruption, nullptr)();
  return ++count;
};

inline constexpr auto look_up = [](const Counts& counts, const std::string& word) {
  const auto found = counts.find(word);
  return found == counts.end() ? 0 : found->second;
};

template <class Shared>
concept SharedCounts =
    std::constructible_from<Shared, Counts> && requires(Shared& shared, const std::string& word) {
      shared.update(add_word, word);
      { shared.read(look_up, word) } -> std::same_as<int>;
      { shared.snapshot() } -> std::same_as<Counts>;
    };

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_SHARED_COUNTS_H_
