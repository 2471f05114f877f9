// The static tree barrier (book 18.5). Each thread has a node of its own. It waits for its
// children, tells its parent, and waits for the root to reverse the one sense.
//
// Figure 18.8 needs a full tree; here the nodes are numbered as in a heap, for any number of
// threads. The figure's `sense` is not volatile, and so orders nothing.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_STATIC_TREE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_STATIC_TREE_H_

#include <atomic>
#include <cstddef>
#include <stdexcept>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class StaticTreeBarrier {
 public:
  explicit StaticTreeBarrier(std::size_t threads, std::size_t radix = Memory::simulated ? 2 : 4,
                             Fault fault = Fault::none)
      : nodes_(threads), fault_(fault) {
    if (radix < 2) throw std::invalid_argument("a tree barrier needs a radix of at least 2");
    for (std::size_t index = 1; index < threads; ++index) {
      Node& parent = nodes_[(index - 1) / radix];
      nodes_[index].parent = &parent;
      parent.missing.store(++parent.children);
    }
  }

  void await(Thread me) {
    Node& node = nodes_[me];
    const bool mine = node.sense = !node.sense;
    Waiter<Memory> waiter;
    while (node.missing.load(std::memory_order_acquire) != 0) waiter.pause();
    node.missing.store(node.children, std::memory_order_relaxed);
    if (node.parent != nullptr) {
      node.parent->missing.fetch_sub(1, std::memory_order_release);  // Pairs with the load above.
      while (sense_.load(std::memory_order_acquire) != mine) waiter.pause();
    } else if (fault_.is(Fault::weak_orders)) {
      sense_.store(mine, std::memory_order_relaxed);
    } else {
      sense_.store(mine, std::memory_order_release);  // Pairs with the load of `sense_`.
    }
  }

 private:
  struct Node {
    typename Memory::template Atomic<std::size_t> missing{0};
    std::size_t children = 0;
    Node* parent = nullptr;
    bool sense = false;  // Only its own thread uses it.
  };

  PerThread<Node, Memory> nodes_;
  Injected<Memory> fault_;
  alignas(line<Memory>) typename Memory::template Atomic<bool> sense_{false};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_STATIC_TREE_H_
