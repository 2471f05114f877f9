// A CLH lock that a waiter can leave without waiting (book 7.6). First come, first served among
// those who stay. The book leaves nodes to a garbage collector; here a node that its owner has let
// go belongs to the one thread that waits behind it.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_TIMEOUT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_TIMEOUT_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <utility>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class TimeoutLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;

  explicit TimeoutLock(std::size_t threads) : turns_(threads) {}
  TimeoutLock(const TimeoutLock&) = delete;
  TimeoutLock& operator=(const TimeoutLock&) = delete;

  ~TimeoutLock() {
    destroy_chain<Memory>(tail_.load(), [](Node& node) {
      Node* before = node.skip_to.load();
      return before == &node ? nullptr : before;
    });
    for (std::size_t index = 0; index < turns_.size(); ++index)
      destroy<Memory>(turns_[index].spare);
  }

  void lock(Thread me) { acquire(turns_[me], {}); }
  bool try_lock(Thread me) { return try_lock_for(me, Deadline<Memory>::usual); }
  bool try_lock_for(Thread me, std::chrono::nanoseconds patience) {
    return acquire(turns_[me], Deadline<Memory>(patience));
  }

  void unlock(Thread me) { leave(turns_[me], nullptr); }

 private:
  struct alignas(line<Memory>) Node {
    // Null while its owner waits or holds; itself once released; its predecessor once abandoned.
    typename Memory::template Atomic<Node*> skip_to{nullptr};
  };

  struct Turn {
    Node* mine = nullptr;
    Node* spare = nullptr;
  };

  bool acquire(Turn& turn, const Deadline<Memory>& deadline) {
    turn.mine = turn.spare != nullptr ? std::exchange(turn.spare, nullptr) : create<Node, Memory>();
    turn.mine->skip_to.store(nullptr, std::memory_order_relaxed);
    Node* before = tail_.exchange(turn.mine);
    Waiter<Memory> waiter;
    while (before != nullptr) {
      Node* further = before->skip_to.load(std::memory_order_acquire);  // Pairs with leave().
      if (further != nullptr) {
        recycle(turn, std::exchange(before, further == before ? nullptr : further));
      } else if (deadline.passed()) {
        leave(turn, before);
        return false;
      } else {
        waiter.pause();
      }
    }
    return true;
  }

  // `before` is null for the holder.
  void leave(Turn& turn, Node* before) {
    Node* mine = std::exchange(turn.mine, nullptr);
    Node* last = mine;
    if (tail_.compare_exchange_strong(last, before)) {
      recycle(turn, mine);
    } else {
      mine->skip_to.store(before == nullptr ? mine : before, std::memory_order_release);
    }
  }

  static void recycle(Turn& turn, Node* node) { destroy<Memory>(std::exchange(turn.spare, node)); }

  PerThread<Turn, Memory> turns_;
  alignas(line<Memory>) typename Memory::template Atomic<Node*> tail_{nullptr};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_TIMEOUT_H_
