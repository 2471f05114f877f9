// A priority queue as a primitive. Its consensus number is 2.
//
//   waitless::primitives::PriorityQueue<int> queue({2, 1});
//   std::optional<int> one = queue.remove_min();
//
// No hardware has it: see primitive.h for its progress. An empty queue gives nothing.

#ifndef WAITLESS_OBJECTS_PRIORITY_QUEUE_H_
#define WAITLESS_OBJECTS_PRIORITY_QUEUE_H_

#include <concepts>
#include <optional>
#include <set>
#include <utility>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"

namespace waitless {
namespace sequential {

template <std::totally_ordered Value>
class PriorityQueue : public internal::Contents<std::multiset<Value>> {
 public:
  explicit PriorityQueue(std::multiset<Value> items = {})
      : PriorityQueue::Contents(std::move(items)) {}

  void add(const Value& item) { this->held_.insert(item); }

  std::optional<Value> remove_min() {
    if (this->held_.empty()) return std::nullopt;
    return std::move(this->held_.extract(this->held_.begin()).value());
  }
};

}  // namespace sequential

namespace primitives {

template <std::totally_ordered Value, MemoryPolicy Memory = NativeMemory>
class PriorityQueue {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit PriorityQueue(std::multiset<Value> items = {}) : queue_(State(std::move(items))) {}

  void add(const Value& item, Site site = Site::current()) {
    queue_.apply({"add", site}, &State::add, item);
  }
  std::optional<Value> remove_min(Site site = Site::current()) {
    return queue_.apply({"remove_min", site}, &State::remove_min);
  }

 private:
  using State = sequential::PriorityQueue<Value>;

  Primitive<State, Memory> queue_;
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_PRIORITY_QUEUE_H_
