// The sense-reversing barrier (book 18.3). No thread returns from await() until all have called it,
// and it can be used again at once: phases alternate between two senses, and the last thread to
// arrive publishes the sense of the phase that it ends.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_SENSE_REVERSING_H_
#define WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_SENSE_REVERSING_H_

#include <atomic>
#include <cstddef>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class SenseReversingBarrier {
 public:
  explicit SenseReversingBarrier(std::size_t threads) : senses_(threads), missing_(threads) {}

  void await(Thread me) {
    const bool mine = senses_[me] = !senses_[me];
    // Pairs with the other arrivals, so that the last has seen what they all did.
    if (missing_.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      missing_.store(senses_.size(), std::memory_order_relaxed);
      sense_.store(mine, std::memory_order_release);  // Pairs with the load below.
    } else {
      for (Waiter<Memory> waiter; sense_.load(std::memory_order_acquire) != mine;) waiter.pause();
    }
  }

 private:
  PerThread<bool, Memory> senses_;
  alignas(line<Memory>) typename Memory::template Atomic<std::size_t> missing_;
  typename Memory::template Atomic<bool> sense_{false};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_SENSE_REVERSING_H_
