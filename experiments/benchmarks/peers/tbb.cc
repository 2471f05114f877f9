// oneTBB's containers, with its own allocator. Its concurrent_set cannot erase concurrently, so it
// has no place in the ordered set's workload.

#include <oneapi/tbb/concurrent_hash_map.h>
#include <oneapi/tbb/concurrent_priority_queue.h>
#include <oneapi/tbb/concurrent_queue.h>

#include <functional>
#include <optional>
#include <string>

#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/subjects/special.h"

namespace waitless::internal::bench {
namespace {

struct TbbQueue {
  explicit TbbQueue(std::size_t /*threads*/) {}
  void enqueue(Thread /*me*/, Value value) { queue.push(value); }
  std::optional<Value> dequeue(Thread /*me*/) {
    Value value = 0;
    return queue.try_pop(value) ? std::optional(value) : std::nullopt;
  }

  tbb::concurrent_queue<Value> queue;
};

struct TbbMap {
  explicit TbbMap(std::size_t /*threads*/) {}
  bool insert(Thread /*me*/, const std::string& key) { return map.emplace(key, 1); }
  bool erase(Thread /*me*/, const std::string& key) { return map.erase(key); }
  [[nodiscard]] bool contains(Thread /*me*/, const std::string& key) const {
    return map.count(key) != 0;
  }

  tbb::concurrent_hash_map<std::string, Value> map;
};

struct TbbHeap {
  explicit TbbHeap(const Setup& /*setup*/) {}
  void add(Thread /*me*/, Value item, Value /*score*/) { heap.push(item); }
  std::optional<Value> remove_min(Thread /*me*/) {
    Value item = 0;
    return heap.try_pop(item) ? std::optional(item) : std::nullopt;
  }

  tbb::concurrent_priority_queue<Value, std::greater<>> heap;
};

const Registration tbb_subjects({
    as_peer(specialist<PoolSubject<TbbQueue>>("tbb/queue", "queue", Progress::deadlock_free, true,
                                              only_updates),
            false),
    as_peer(specialist<EventQueueSubject<TbbHeap>>("tbb/priority-queue", "priority-queue",
                                                   Progress::deadlock_free, true, only_updates),
            false),
    as_peer(specialist<SetSubject<TbbMap, NameKeys>>("tbb/hash-map", "map", Progress::deadlock_free,
                                                     true),
            false),
});

}  // namespace
}  // namespace waitless::internal::bench
