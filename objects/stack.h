// A stack as a primitive. Its consensus number is 2.
//
//   waitless::primitives::Stack<int> stack({1, 2});
//   std::optional<int> two = stack.pop();
//
// No hardware has it: see primitive.h for its progress. An empty stack gives nothing.

#ifndef WAITLESS_OBJECTS_STACK_H_
#define WAITLESS_OBJECTS_STACK_H_

#include <concepts>
#include <optional>
#include <utility>
#include <vector>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"

namespace waitless {
namespace sequential {

template <std::copyable Value>
class Stack : public internal::Contents<std::vector<Value>> {
 public:
  // The top comes last.
  explicit Stack(std::vector<Value> items = {}) : Stack::Contents(std::move(items)) {}

  void push(const Value& item) { this->held_.push_back(item); }

  std::optional<Value> pop() {
    if (this->held_.empty()) return std::nullopt;
    std::optional<Value> top = Value(std::move(this->held_.back()));
    this->held_.pop_back();
    return top;
  }
};

}  // namespace sequential

namespace primitives {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class Stack {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit Stack(std::vector<Value> items = {}) : stack_(State(std::move(items))) {}

  void push(const Value& item, Site site = Site::current()) {
    stack_.apply({"push", site}, &State::push, item);
  }
  std::optional<Value> pop(Site site = Site::current()) {
    return stack_.apply({"pop", site}, &State::pop);
  }

 private:
  using State = sequential::Stack<Value>;

  Primitive<State, Memory> stack_;
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_STACK_H_
