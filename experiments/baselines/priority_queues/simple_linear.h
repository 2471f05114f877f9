// A priority queue that is an array of bins (book 15.2), by Shavit and Zemach. Lock-free. It is
// quiescently consistent and not linearizable: a removal misses an item that is put into a bin that
// it has passed, and may take a later and larger one.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SIMPLE_LINEAR_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SIMPLE_LINEAR_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/priority_queues/bins.h"

namespace waitless::baselines {

template <std::movable Item, MemoryPolicy Memory = NativeMemory>
class SimpleLinear {
 public:
  static constexpr Progress progress = Progress::lock_free;

  SimpleLinear(std::size_t threads, std::size_t range) : bins_(threads, range) {}

  // Throws std::out_of_range unless the score is below the range.
  void add(Thread /*me*/, Item item, std::size_t score) { bins_.put(score, std::move(item)); }

  std::optional<Item> remove_min(Thread me) {
    for (std::size_t score = 0; score < bins_.range(); ++score) {
      if (std::optional<Item> item = bins_.get(me, score)) return item;
    }
    return std::nullopt;
  }

 private:
  Bins<Item, Memory> bins_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SIMPLE_LINEAR_H_
