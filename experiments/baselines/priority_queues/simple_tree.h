// A priority queue that is a tree of counters over an array of bins (book 15.3), by Shavit and
// Zemach. Lock-free. Each counter has the number of items in its left subtree.
//
// The book calls it quiescently consistent, which it is only while no removal overlaps an addition.
// Suppose that it holds 1, and that add(0) has not yet reached the root. One removal follows the
// root's count, which stood for 1, and takes 0. The next finds no count at the root, and misses 1,
// which was there all along. What always holds is that no item is lost or returned twice, and that
// the counters are exact whenever no call is running. phased_tree.h has a fix.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SIMPLE_TREE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SIMPLE_TREE_H_

#include <bit>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/priority_queues/bins.h"

namespace waitless::baselines {

template <std::movable Item, MemoryPolicy Memory = NativeMemory>
class SimpleTree {
 public:
  static constexpr Progress progress = Progress::lock_free;

  SimpleTree(std::size_t threads, std::size_t range)
      : bins_(threads, range), counters_(std::bit_ceil(range)) {}

  // Throws std::out_of_range unless the score is below the range.
  void add(Thread /*me*/, Item item, std::size_t score) {
    bins_.put(score, std::move(item));
    for (std::size_t node = leaves() + score; node != root; node /= 2) {
      if (node % 2 == 0) counters_[node / 2].fetch_add(1);
    }
  }

  std::optional<Item> remove_min(Thread me) {
    std::size_t node = root;
    while (node < leaves()) node = 2 * node + (decrement_if_positive(counters_[node]) ? 0 : 1);
    const std::size_t score = node - leaves();
    if (score >= bins_.range()) return std::nullopt;
    return bins_.get(me, score);
  }

 private:
  using Counter = typename Memory::template Atomic<std::size_t>;

  // The children of node n are 2n and 2n + 1, and the leaves follow the counters.
  static constexpr std::size_t root = 1;

  [[nodiscard]] std::size_t leaves() const { return counters_.size(); }

  // The book's boundedGetAndDecrement() > 0.
  static bool decrement_if_positive(Counter& counter) {
    std::size_t count = counter.load();
    while (count > 0 && !counter.compare_exchange_strong(count, count - 1)) {
    }
    return count > 0;
  }

  Bins<Item, Memory> bins_;
  Array<Counter, Memory> counters_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SIMPLE_TREE_H_
