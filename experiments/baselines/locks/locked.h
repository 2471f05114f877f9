// Gives any lock here the interface of the constructions.
//
//   Locked<std::set<int>, McsLock> set({}, threads);
//   set.update([](auto& s, int key) { s.insert(key); }, 3);
//
// A lock that must know its caller gets the number of a seat, which the call borrows with one
// uncontended exchange; callers beyond the number of seats wait for one. A caller that numbers its
// own threads saves the exchange with update_as() and read_as(), and must then use no other member
// while those may run.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_LOCKED_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_LOCKED_H_

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <functional>
#include <utility>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/objects/sequential.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <class Lock>
concept NumberedLock = requires(Lock lock, Thread me) { lock.lock(me); };

template <class Lock>
concept SharedLock = requires(Lock lock) { lock.lock_shared(); };

template <Sequential T, template <class> class LockOf, MemoryPolicy Memory = NativeMemory>
class Locked {
  using Lock = LockOf<Memory>;

 public:
  using Wrapped = T;
  // Given a seat for every caller.
  static constexpr Progress progress = Lock::progress;

  explicit Locked(T initial = T(), std::size_t threads = usual_threads())
      : seats_(threads), lock_(make_lock(threads)), state_(std::in_place, std::move(initial)) {}

  template <class... Args, std::invocable<T&, Args...> Function>
  auto update(Function&& function, Args&&... args) {
    const Seat seat(*this);
    return update_as(seat.number(), std::forward<Function>(function), std::forward<Args>(args)...);
  }

  template <class... Args, std::invocable<const T&, Args...> Function>
  auto read(Function&& function, Args&&... args) const {
    const Seat seat(*this);
    return read_as(seat.number(), std::forward<Function>(function), std::forward<Args>(args)...);
  }

  [[nodiscard]] T snapshot() const {
    return read([](const T& state) { return state; });
  }

  template <class... Args, std::invocable<T&, Args...> Function>
  auto update_as(Thread me, Function&& function, Args&&... args) {
    const Hold<false> hold(lock_, me);
    return std::invoke(std::forward<Function>(function), state_.modify(),
                       std::forward<Args>(args)...);
  }

  template <class... Args, std::invocable<const T&, Args...> Function>
  auto read_as(Thread me, Function&& function, Args&&... args) const {
    const Hold<SharedLock<Lock>> hold(lock_, me);
    return std::invoke(std::forward<Function>(function), state_.read(),
                       std::forward<Args>(args)...);
  }

 private:
  class Seat {
   public:
    explicit Seat(const Locked& locked) : locked_(locked) {
      if constexpr (NumberedLock<Lock>) {
        const std::size_t seats = locked.seats_.size();
        index_ = Memory::this_thread().index() % seats;
        Waiter<Memory> waiter;
        // Pairs with the destructor, which hands over the lock's data for this seat.
        while (locked.seats_[index_].exchange(true, std::memory_order_acquire)) {
          index_ = (index_ + 1) % seats;
          if (index_ == 0) waiter.pause();
        }
      }
    }
    Seat(const Seat&) = delete;
    Seat& operator=(const Seat&) = delete;
    ~Seat() {
      if constexpr (NumberedLock<Lock>)
        locked_.seats_[index_].store(false, std::memory_order_release);
    }

    [[nodiscard]] Thread number() const { return Thread(index_); }

   private:
    const Locked& locked_;
    std::size_t index_ = 0;
  };

  template <bool shared>
  class Hold {
   public:
    Hold(Lock& lock, Thread me) : lock_(lock), me_(me) {
      if constexpr (shared) {
        lock_.lock_shared();
      } else if constexpr (NumberedLock<Lock>) {
        lock_.lock(me_);
      } else {
        lock_.lock();
      }
    }
    Hold(const Hold&) = delete;
    Hold& operator=(const Hold&) = delete;
    ~Hold() {
      if constexpr (shared) {
        lock_.unlock_shared();
      } else if constexpr (NumberedLock<Lock>) {
        lock_.unlock(me_);
      } else {
        lock_.unlock();
      }
    }

   private:
    Lock& lock_;
    Thread me_;
  };

  static constexpr std::size_t usual_threads() {
    if constexpr (requires { Lock::max_threads; }) return Lock::max_threads;
    return 64;
  }

  static Lock make_lock([[maybe_unused]] std::size_t threads) {
    if constexpr (NumberedLock<Lock>) {
      return Lock(threads);
    } else {
      return Lock();
    }
  }

  mutable PerThread<typename Memory::template Atomic<bool>, Memory> seats_;
  alignas(line<Memory>) mutable Lock lock_;
  alignas(line<Memory>) typename Memory::template Plain<T> state_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_LOCKED_H_
