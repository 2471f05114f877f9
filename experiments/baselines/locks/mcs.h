// The queue lock of Mellor-Crummey and Scott (book 7.5.3). First come, first served. A waiter spins
// on its own node.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_MCS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_MCS_H_

#include <atomic>
#include <cstddef>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class McsLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;

  explicit McsLock(std::size_t threads) : nodes_(threads) {}

  void lock(Thread me) {
    Node& mine = nodes_[me];
    mine.next.store(nullptr, std::memory_order_relaxed);
    // Pairs with the successor's exchange, and with the CAS that emptied the queue.
    Node* before = tail_.exchange(&mine, std::memory_order_acq_rel);
    if (before == nullptr) return;
    mine.waiting.store(true, std::memory_order_relaxed);
    before->next.store(&mine, std::memory_order_release);  // Pairs with the loads in unlock().
    Waiter<Memory> waiter;
    while (mine.waiting.load(std::memory_order_acquire)) waiter.pause();  // Pairs with unlock().
  }

  void unlock(Thread me) {
    Node& mine = nodes_[me];
    Node* next = mine.next.load(std::memory_order_acquire);
    if (next == nullptr) {
      Node* last = &mine;
      if (tail_.compare_exchange_strong(last, nullptr, std::memory_order_release,
                                        std::memory_order_relaxed))
        return;
      Waiter<Memory> waiter;
      while ((next = mine.next.load(std::memory_order_acquire)) == nullptr) waiter.pause();
    }
    next->waiting.store(false, std::memory_order_release);
  }

  // For the holder (book figure 7.21). False means that another thread waits; true is only a hint.
  bool alone(Thread me) { return nodes_[me].next.load(std::memory_order_relaxed) == nullptr; }

 private:
  struct Node {
    typename Memory::template Atomic<Node*> next{nullptr};
    typename Memory::template Atomic<bool> waiting{false};
  };

  PerThread<Node, Memory> nodes_;
  alignas(line<Memory>) typename Memory::template Atomic<Node*> tail_{nullptr};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_MCS_H_
