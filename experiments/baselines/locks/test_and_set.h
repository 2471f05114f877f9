// The locks of one bit (book 7.3 and 7.4). Deadlock-free; a thread can starve. They are not padded,
// so that a node can hold one. Each acquiring exchange pairs with the store in unlock().

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_TEST_AND_SET_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_TEST_AND_SET_H_

#include <atomic>
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

// Every try takes the line from the other threads.
template <MemoryPolicy Memory = NativeMemory>
class TasLock {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  void lock() {
    Waiter<Memory> waiter;
    while (held_.exchange(true, std::memory_order_acquire)) waiter.pause();
  }

  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  typename Memory::template Atomic<bool> held_{false};
};

// A waiter spins in its own cache until the lock looks free.
template <MemoryPolicy Memory = NativeMemory>
class TtasLock {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  void lock() {
    Waiter<Memory> waiter;
    while (held_.exchange(true, std::memory_order_acquire)) {
      while (held_.load(std::memory_order_relaxed)) waiter.pause();
    }
  }

  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  typename Memory::template Atomic<bool> held_{false};
};

// A thread that finds the lock held stays away, for longer each time.
template <MemoryPolicy Memory = NativeMemory>
class BackoffLock {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  void lock() {
    Backoff<Memory> backoff;
    while (held_.exchange(true, std::memory_order_acquire)) {
      do {
        backoff.pause();
        Memory::spin_hint();
      } while (held_.load(std::memory_order_relaxed));
    }
  }

  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  typename Memory::template Atomic<bool> held_{false};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_TEST_AND_SET_H_
