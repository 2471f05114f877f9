// Sorting by the bitonic network (book figure 12.29). The threads share out the comparators of a
// layer, and meet at a barrier before the next. The book sorts downwards; this sorts upwards, as
// std::sort does.
//
// Every thread must call sort() with the same items, and comparing or moving one must not throw.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SORTING_BITONIC_SORT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SORTING_BITONIC_SORT_H_

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>
#include "waitless/experiments/baselines/barriers/sense_reversing.h"
#include "waitless/experiments/baselines/sorting/bitonic_layout.h"

namespace waitless::baselines {

template <std::totally_ordered Item, MemoryPolicy Memory = NativeMemory>
class BitonicSort {
 public:
  using Cell = typename Memory::template Plain<Item>;

  explicit BitonicSort(std::size_t threads) : threads_(threads), barrier_(threads) {}

  // It sees what any thread wrote before its call, and returns once all the items are in order.
  // Throws std::invalid_argument unless their number is a power of two from 2 up.
  void sort(Thread me, std::span<Cell> items) {
    const std::size_t comparators = items.size() / 2;
    const std::size_t begin = comparators * me.index() / threads_;
    const std::size_t end = comparators * (me.index() + 1) / threads_;
    for_each_bitonic_layer(items.size(), [&](const auto& layer) {
      barrier_.await(me);
      for (std::size_t index = begin; index < end; ++index) {
        const auto [north, south] = layer(index);
        if (items[south].read() < items[north].read())
          std::swap(items[north].modify(), items[south].modify());
      }
    });
    barrier_.await(me);
  }

 private:
  std::size_t threads_;
  SenseReversingBarrier<Memory> barrier_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SORTING_BITONIC_SORT_H_
