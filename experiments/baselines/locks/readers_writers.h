// A readers-writers lock in one word. As in book 8.3.2, a writer shuts out new readers and then
// waits for those inside, so readers alone cannot starve it. Deadlock-free.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_READERS_WRITERS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_READERS_WRITERS_H_

#include <atomic>
#include <cstdint>
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

// Each acquire pairs with the releases in unlock() and unlock_shared().
template <MemoryPolicy Memory = NativeMemory>
class ReadersWritersLock {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  void lock() {
    while ((word_.fetch_or(writer, std::memory_order_acquire) & writer) != 0) wait_for_writer();
    Waiter<Memory> waiter;
    while (word_.load(std::memory_order_acquire) != writer) waiter.pause();
  }

  void unlock() { word_.fetch_sub(writer, std::memory_order_release); }

  void lock_shared() {
    while ((word_.fetch_add(reader, std::memory_order_acquire) & writer) != 0) {
      word_.fetch_sub(reader, std::memory_order_relaxed);
      wait_for_writer();
    }
  }

  void unlock_shared() { word_.fetch_sub(reader, std::memory_order_release); }

 private:
  static constexpr std::uint32_t writer = 1;
  static constexpr std::uint32_t reader = 2;

  void wait_for_writer() {
    Waiter<Memory> waiter;
    while ((word_.load(std::memory_order_relaxed) & writer) != 0) waiter.pause();
  }

  typename Memory::template Atomic<std::uint32_t> word_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_READERS_WRITERS_H_
