// The combining tree barrier (book 18.4): a tree of sense-reversing barriers, each for at most
// `radix` arrivals. The last thread to reach a node goes on to its parent, and frees the others
// when it comes back. Figure 18.7 needs a power of the radix; here the last node of a level takes
// what is left.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_COMBINING_TREE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_COMBINING_TREE_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <stdexcept>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class CombiningTreeBarrier {
 public:
  explicit CombiningTreeBarrier(std::size_t threads, std::size_t radix = Memory::simulated ? 2 : 4)
      : senses_(threads), radix_(radix), nodes_(count_nodes(threads, radix)) {
    // The leaves come first, and then each level above them.
    for (std::size_t first = 0, arrivals = threads; first < nodes_.size();) {
      const std::size_t width = groups(arrivals, radix);
      for (std::size_t index = 0; index < width; ++index) {
        Node& node = nodes_[first + index];
        node.size = std::min(radix, arrivals - index * radix);
        node.missing.store(node.size);
        if (width > 1) node.parent = &nodes_[first + width + index / radix];
      }
      first += width;
      arrivals = width;
    }
  }

  void await(Thread me) {
    const bool mine = senses_[me] = !senses_[me];
    await_at(nodes_[me.index() / radix_], mine);
  }

 private:
  struct alignas(line<Memory>) Node {
    typename Memory::template Atomic<std::size_t> missing{0};
    typename Memory::template Atomic<bool> sense{false};
    std::size_t size = 0;
    Node* parent = nullptr;
  };

  static std::size_t groups(std::size_t count, std::size_t radix) {
    return (count - 1) / radix + 1;
  }

  static std::size_t count_nodes(std::size_t arrivals, std::size_t radix) {
    if (radix < 2) throw std::invalid_argument("a tree barrier needs a radix of at least 2");
    const std::size_t width = groups(arrivals, radix);
    return width == 1 ? 1 : width + count_nodes(width, radix);
  }

  // The orders are those of SenseReversingBarrier.
  static void await_at(Node& node, bool mine) {
    if (node.missing.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      if (node.parent != nullptr) await_at(*node.parent, mine);
      node.missing.store(node.size, std::memory_order_relaxed);
      node.sense.store(mine, std::memory_order_release);
    } else {
      for (Waiter<Memory> waiter; node.sense.load(std::memory_order_acquire) != mine;)
        waiter.pause();
    }
  }

  PerThread<bool, Memory> senses_;
  std::size_t radix_;
  Array<Node, Memory> nodes_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_COMBINING_TREE_H_
