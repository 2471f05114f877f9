// The queue lock of Craig, Landin and Hagersten (book 7.5.2). First come, first served. A waiter
// spins on its predecessor's node, and takes that node for its next turn.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_CLH_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_CLH_H_

#include <atomic>
#include <cstddef>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class ClhLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;

  explicit ClhLock(std::size_t threads)
      : turns_(threads), nodes_(threads + 1), tail_(&nodes_[threads]) {
    for (std::size_t index = 0; index < threads; ++index) turns_[index].mine = &nodes_[index];
  }

  void lock(Thread me) {
    Turn& turn = turns_[me];
    turn.mine->store(true, std::memory_order_relaxed);
    // Shows that store to the successor's exchange.
    turn.before = tail_.exchange(turn.mine, std::memory_order_acq_rel);
    Waiter<Memory> waiter;
    while (turn.before->load(std::memory_order_acquire)) waiter.pause();  // Pairs with unlock().
  }

  void unlock(Thread me) {
    Turn& turn = turns_[me];
    turn.mine->store(false, std::memory_order_release);
    turn.mine = turn.before;
  }

 private:
  using Node = typename Memory::template Atomic<bool>;  // Whether the successor must wait.

  struct Turn {
    Node* mine = nullptr;
    Node* before = nullptr;
  };

  PerThread<Turn, Memory> turns_;
  PerThread<Node, Memory> nodes_;
  alignas(line<Memory>) typename Memory::template Atomic<Node*> tail_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_CLH_H_
