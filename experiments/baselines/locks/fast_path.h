// The composite lock with a fast path (book 7.9). A thread that finds the lock idle takes it with
// one CAS, which sets a flag in the tail. Any other queues, and then waits for that flag to clear.
// Deadlock-free, with timeouts.
//
// It differs from figure 7.31 in two ways. There the wait for the flag ignores the timeout. And
// there the fast path needs an empty queue, which one passage by the slow path ends for good, as
// its node stays at the tail. Here a released node at the tail counts as an empty queue.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FAST_PATH_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FAST_PATH_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include "waitless/experiments/baselines/locks/composite.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class FastPathLock : CompositeLock<Memory> {
  using Slow = CompositeLock<Memory>;

 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit FastPathLock(Fault fault = Fault::none) : Slow(fault) {}

  void lock() {
    if (!lock_fast()) lock_slowly({});
  }
  bool try_lock() { return try_lock_for(Deadline<Memory>::usual); }
  bool try_lock_for(std::chrono::nanoseconds patience) {
    return lock_fast() || lock_slowly(Deadline<Memory>(patience));
  }

  void unlock() {
    // Nobody sets the flag while a thread holds the lock by the slow path.
    if ((tail_.load(std::memory_order_relaxed) & fast) != 0) {
      tail_.fetch_sub(fast);
    } else {
      Slow::unlock();
    }
  }

 private:
  using Slow::fault_;
  using Slow::nobody;
  using Slow::nodes_;
  using Slow::tail_;
  using State = typename Slow::State;

  static constexpr std::uint64_t fast = std::uint64_t{1} << 63U;  // Above the stamp.

  bool lock_fast() {
    std::uint64_t tail = tail_.load();
    const std::size_t last = Slow::node_in(tail);
    if ((tail & fast) != 0) return false;
    if (last != nobody && nodes_[last].state.load() != State::released) return false;
    if (!tail_.compare_exchange_strong(tail, Slow::moved(tail, nobody) | fast)) return false;
    if (last != nobody) nodes_[last].state.store(State::free);
    return true;
  }

  bool lock_slowly(const Deadline<Memory>& deadline) {
    if (!Slow::acquire(deadline)) return false;
    for (Waiter<Memory> waiter; (tail_.load() & fast) != 0; waiter.pause()) {
      if (!fault_.is(Fault::ignores_timeout) && deadline.passed()) {
        Slow::unlock();
        return false;
      }
    }
    return true;
  }
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FAST_PATH_H_
