// oneTBB's containers, with its own allocator.

#include <oneapi/tbb/concurrent_priority_queue.h>
#include <oneapi/tbb/concurrent_set.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include "waitless/experiments/benchmarks/baselines/race.h"

namespace waitless::baselines::peers {
namespace {

// A skip list that cannot erase concurrently.
struct TbbSet {
  explicit TbbSet(std::size_t /*threads*/) {}

  bool insert(Thread /*me*/, std::uint64_t key) { return set.insert(key).second; }
  [[nodiscard]] bool contains(Thread /*me*/, std::uint64_t key) const { return set.contains(key); }

  tbb::concurrent_set<std::uint64_t> set;
};

// A sequential heap, on which one thread at a time runs the calls of all. It takes one lock for a
// call where ours and libcds's take one for each level, so it is not the same algorithm.
struct TbbHeap {
  explicit TbbHeap(std::size_t /*threads*/) : heap(heap_capacity) {}

  void add(Thread /*me*/, std::uint64_t item, std::uint64_t /*score*/) { heap.push(item); }
  std::optional<std::uint64_t> remove_min(Thread /*me*/) {
    std::uint64_t item = 0;
    return heap.try_pop(item) ? std::optional(item) : std::nullopt;
  }

  tbb::concurrent_priority_queue<std::uint64_t, std::greater<>> heap;
};

}  // namespace

void add_tbb() {
  add_fixed("lazy-skiplist-growing/tbb", time_growing_set<TbbSet>);
  add_for_reference("heap/tbb", time_priority_queue<TbbHeap>);
}

}  // namespace waitless::baselines::peers
