// Anderson's array lock (book 7.5.1). First come, first served; each waiter spins on its own line.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_ANDERSON_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_ANDERSON_H_

#include <atomic>
#include <cstddef>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class AndersonLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;

  explicit AndersonLock(std::size_t threads) : open_(threads), places_(threads) {
    open_[0].store(true);
  }

  void lock(Thread me) {
    std::size_t& place = places_[me];
    const std::size_t size = open_.size();
    // The chain of these shows a thread that the last user of its place has closed it.
    const std::size_t ticket = tail_.fetch_add(1, std::memory_order_acq_rel);
    // A counter that wrapped would skip places, unless their number were a power of two.
    if (ticket >= size && ticket % size == 0) tail_.fetch_sub(size, std::memory_order_relaxed);
    place = ticket % size;
    Waiter<Memory> waiter;
    while (!open_[place].load(std::memory_order_acquire)) waiter.pause();  // Pairs with unlock().
  }

  void unlock(Thread me) {
    const std::size_t place = places_[me];
    open_[place].store(false, std::memory_order_relaxed);
    open_[place + 1 == open_.size() ? 0 : place + 1].store(true, std::memory_order_release);
  }

 private:
  PerThread<typename Memory::template Atomic<bool>, Memory> open_;  // By place.
  PerThread<std::size_t, Memory> places_;
  alignas(line<Memory>) typename Memory::template Atomic<std::size_t> tail_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_ANDERSON_H_
