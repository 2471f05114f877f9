// A FIFO queue as a primitive (consensus number 2), and one that can also be peeked at (infinite).
//
//   waitless::primitives::Queue<int> queue({1, 2});
//   std::optional<int> first = queue.dequeue();
//
// No hardware has these: see primitive.h for their progress. An empty queue gives nothing.

#ifndef WAITLESS_OBJECTS_QUEUE_H_
#define WAITLESS_OBJECTS_QUEUE_H_

#include <concepts>
#include <deque>
#include <optional>
#include <utility>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"

namespace waitless {
namespace sequential {

template <std::copyable Value>
class Queue : public internal::Contents<std::deque<Value>> {
 public:
  // The oldest item comes first.
  explicit Queue(std::deque<Value> items = {}) : Queue::Contents(std::move(items)) {}

  void enqueue(const Value& item) { this->held_.push_back(item); }

  std::optional<Value> dequeue() {
    if (this->held_.empty()) return std::nullopt;
    std::optional<Value> oldest = std::move(this->held_.front());
    this->held_.pop_front();
    return oldest;
  }
};

template <std::copyable Value>
class PeekQueue : public Queue<Value> {
 public:
  using Queue<Value>::Queue;

  [[nodiscard]] std::optional<Value> peek() const {
    if (this->held_.empty()) return std::nullopt;
    return this->held_.front();
  }
};

}  // namespace sequential

namespace primitives {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class Queue {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit Queue(std::deque<Value> items = {}) : queue_(State(std::move(items))) {}

  void enqueue(const Value& item, Site site = Site::current()) {
    queue_.apply({"enqueue", site}, &State::enqueue, item);
  }
  std::optional<Value> dequeue(Site site = Site::current()) {
    return queue_.apply({"dequeue", site}, &State::dequeue);
  }

 protected:
  using State = sequential::PeekQueue<Value>;

  Primitive<State, Memory> queue_;
};

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class PeekQueue : public Queue<Value, Memory> {
 public:
  using Queue<Value, Memory>::Queue;

  [[nodiscard]] std::optional<Value> peek(Site site = Site::current()) const {
    return this->queue_.inspect({"peek", site}, &sequential::PeekQueue<Value>::peek);
  }
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_QUEUE_H_
