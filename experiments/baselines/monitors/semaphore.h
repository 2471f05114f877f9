// A semaphore (book 8.5): at most `capacity` threads are between acquire() and release().
// Deadlock-free; a thread can starve.
//
// Figure 8.12 enters its monitor in every call. Here the count is atomic, and the monitor is only
// for threads that must sleep.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MONITORS_SEMAPHORE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MONITORS_SEMAPHORE_H_

#include <cstddef>
#include <stdexcept>
#include "waitless/experiments/baselines/monitors/sleepers.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <BlockingMemoryPolicy Memory = NativeMemory>
class Semaphore {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit Semaphore(std::size_t capacity) : capacity_(capacity) {
    if (capacity == 0) throw std::invalid_argument("a semaphore needs a capacity of at least 1");
  }

  bool try_acquire() {
    for (std::size_t inside = inside_.load(); inside < capacity_;) {
      if (inside_.compare_exchange_strong(inside, inside + 1)) return true;
    }
    return false;
  }

  void acquire() {
    if (!try_acquire()) sleepers_.wait_until([this] { return try_acquire(); });
  }

  // Any thread may release. Throws std::logic_error if nothing is acquired.
  void release() {
    std::size_t inside = inside_.load();
    do {
      if (inside == 0) throw std::logic_error("a semaphore was released more often than acquired");
    } while (!inside_.compare_exchange_strong(inside, inside - 1));
    sleepers_.wake_all();
  }

 private:
  std::size_t capacity_;
  typename Memory::template Atomic<std::size_t> inside_{0};
  Sleepers<Memory> sleepers_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MONITORS_SEMAPHORE_H_
