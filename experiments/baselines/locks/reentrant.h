// A lock that its holder may take again, made from one that it may not (book 8.4). Deadlock-free.
//
// Figure 8.11 guards the owner and the count with an inner lock, which every call takes and
// releases. Here the owner keeps the inner lock until its last unlock(). That halves the atomic
// operations, and waiters need no condition.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_REENTRANT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_REENTRANT_H_

#include <atomic>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <Storable Inner, MemoryPolicy Memory = NativeMemory>
class Reentrant {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  void lock() {
    const std::size_t me = Memory::this_thread().index();
    if (!is_owner(me)) {
      inner_.lock();
      owner_.store(me, std::memory_order_relaxed);
    }
    ++holds_.modify();
  }

  // Throws std::logic_error unless the caller holds the lock.
  void unlock() {
    if (!is_owner(Memory::this_thread().index()))
      throw std::logic_error("a thread unlocked a reentrant lock that it does not hold");
    if (--holds_.modify() != 0) return;
    owner_.store(nobody, std::memory_order_relaxed);
    inner_.unlock();
  }

 private:
  static constexpr std::size_t nobody = std::numeric_limits<std::size_t>::max();

  // Only a thread itself writes or removes its number, so a stale value cannot mislead it.
  [[nodiscard]] bool is_owner(std::size_t me) const {
    return owner_.load(std::memory_order_relaxed) == me;
  }

  Inner inner_;
  typename Memory::template Atomic<std::size_t> owner_{nobody};
  typename Memory::template Plain<std::size_t> holds_;
};

// Its waiters sleep.
template <BlockingMemoryPolicy Memory = NativeMemory>
using ReentrantLock = Reentrant<typename Memory::Mutex, Memory>;

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_REENTRANT_H_
