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

// A new item lies beyond the last one that its thread took.
class TbbHeap {
 public:
  explicit TbbHeap(const Setup& setup) : last_(setup.threads) {
    for (const std::uint32_t key : setup.workload.contents) heap_.push(key);
  }

  Value update(Thread me, Draw draw) {
    Value& last = last_[me.index()].value;
    if (!draw.adds()) return heap_.try_pop(last) ? -weight_of(last) : 0;
    heap_.push(last + draw.key());
    return weight_of(last + draw.key());
  }
  static Value read(Thread /*me*/, Draw /*draw*/) { return 0; }
  Value digest() {
    Value sum = 0;
    for (Value item = 0; heap_.try_pop(item);) sum += weight_of(item);
    return sum;
  }

 private:
  struct alignas(padding_bytes) Last {
    Value value = 0;
  };

  std::vector<Last> last_;
  alignas(padding_bytes) tbb::concurrent_priority_queue<Value, std::greater<>> heap_;
};

const Registration tbb_subjects({
    as_peer(specialist<PoolSubject<TbbQueue>>("tbb/queue", "queue", Progress::deadlock_free, true,
                                              only_updates),
            false),
    as_peer(specialist<TbbHeap>("tbb/priority-queue", "priority-queue", Progress::deadlock_free,
                                true, only_updates),
            false),
    as_peer(specialist<SetSubject<TbbMap, NameKeys>>("tbb/hash-map", "map", Progress::deadlock_free,
                                                     true),
            false),
});

}  // namespace
}  // namespace waitless::internal::bench
