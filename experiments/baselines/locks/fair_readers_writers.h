// A readers-writers lock that serves callers in the order of their arrival, and lets readers who
// arrive in a row go in together. Starvation-free.
//
// The "fair" lock of book 8.3.2 only keeps readers from starving a writer; readers_writers.h has
// that rule. This one keeps the two counters of figure 8.9, of requests and of releases, but counts
// writers in them too. A request is then a ticket, as in the fair lock of Mellor-Crummey and Scott.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FAIR_READERS_WRITERS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FAIR_READERS_WRITERS_H_

#include <atomic>
#include <cstdint>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

// Each acquire pairs with the releases in unlock() and unlock_shared().
template <MemoryPolicy Memory = NativeMemory>
class FairReadersWritersLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;

  // Waits for every earlier caller.
  void lock() {
    const std::uint64_t earlier = requests_.fetch_add(writer, std::memory_order_relaxed);
    Waiter<Memory> waiter;
    while (releases_.load(std::memory_order_acquire) != earlier) waiter.pause();
  }

  void unlock() {
    releases_.store(releases_.load(std::memory_order_relaxed) + writer, std::memory_order_release);
  }

  // Waits for every earlier writer.
  void lock_shared() {
    const std::uint64_t earlier = requests_.fetch_add(reader, std::memory_order_relaxed);
    Waiter<Memory> waiter;
    while (writers_in(releases_.load(std::memory_order_acquire)) != writers_in(earlier))
      waiter.pause();
  }

  void unlock_shared() { releases_.fetch_add(reader, std::memory_order_release); }

 private:
  // Both counters wrap and carry alike, and are only compared for equality.
  static constexpr std::uint64_t writer = 1;
  static constexpr std::uint64_t reader = std::uint64_t{1} << 32U;

  static std::uint64_t writers_in(std::uint64_t count) { return count % reader; }

  // On one line, since every passage writes both.
  alignas(line<Memory>) typename Memory::template Atomic<std::uint64_t> requests_{0};
  typename Memory::template Atomic<std::uint64_t> releases_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FAIR_READERS_WRITERS_H_
