// SimpleTree, mended: additions run together, and so do removals, but neither kind begins while the
// other is running. That makes it linearizable, at the price of being only deadlock-free.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_PHASED_TREE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_PHASED_TREE_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/priority_queues/simple_tree.h"

namespace waitless::baselines {

template <std::movable Item, MemoryPolicy Memory = NativeMemory>
class PhasedTree {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  PhasedTree(std::size_t threads, std::size_t range) : tree_(threads, range) {}

  // Throws std::out_of_range unless the score is below the range.
  void add(Thread me, Item item, std::size_t score) {
    const Phase adding(running_, 1);
    tree_.add(me, std::move(item), score);
  }

  std::optional<Item> remove_min(Thread me) {
    const Phase removing(running_, -1);
    return tree_.remove_min(me);
  }

 private:
  using Count = typename Memory::template Atomic<std::ptrdiff_t>;

  class Phase {
   public:
    Phase(Count& running, std::ptrdiff_t sign) : running_(running), sign_(sign) {
      for (Waiter<Memory> waiter;; waiter.pause()) {
        std::ptrdiff_t seen = running.load();
        if (seen * sign >= 0 && running.compare_exchange_strong(seen, seen + sign)) return;
      }
    }
    Phase(const Phase&) = delete;
    Phase& operator=(const Phase&) = delete;
    ~Phase() { running_.fetch_sub(sign_); }

   private:
    Count& running_;
    std::ptrdiff_t sign_;
  };

  SimpleTree<Item, Memory> tree_;
  alignas(line<Memory>) Count running_{0};  // Additions count upwards, and removals downwards.
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_PHASED_TREE_H_
