// Peterson's lock for two threads, from registers alone (book 2.3.3). Starvation-free.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_PETERSON_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_PETERSON_H_

#include <array>
#include <atomic>
#include <cstddef>
#include <stdexcept>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class PetersonLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;
  static constexpr std::size_t max_threads = 2;

  explicit PetersonLock(std::size_t threads = max_threads, Fault fault = Fault::none)
      : fault_(fault) {
    if (threads > max_threads) throw std::invalid_argument("Peterson's lock is for two threads");
  }

  void lock(Thread me) {
    if (me.index() >= max_threads) refuse_thread(me, max_threads);
    // Only sequential consistency keeps the loads after the stores.
    const bool weak = fault_.is(Fault::weak_orders);
    const std::memory_order store = weak ? std::memory_order_release : std::memory_order_seq_cst;
    const std::memory_order load = weak ? std::memory_order_acquire : std::memory_order_seq_cst;
    interested_[me.index()].store(true, store);
    victim_.store(me.index(), store);
    Waiter<Memory> waiter;
    while (interested_[1 - me.index()].load(load) && victim_.load(load) == me.index())
      waiter.pause();
  }

  // Pairs with the other thread's load in lock().
  void unlock(Thread me) { interested_[me.index()].store(false, std::memory_order_release); }

 private:
  // A waiter reads all three variables, so they share a line.
  alignas(line<Memory>) std::array<typename Memory::template Atomic<bool>, 2> interested_{};
  typename Memory::template Atomic<std::size_t> victim_{0};
  Injected<Memory> fault_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_PETERSON_H_
