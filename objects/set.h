// A set as a primitive. Its consensus number is 2.
//
//   waitless::primitives::Set<int> set;
//   bool was_absent = set.add(7);
//
// No hardware has it: see primitive.h for its progress. add() and remove() say whether they changed
// the set.

#ifndef WAITLESS_OBJECTS_SET_H_
#define WAITLESS_OBJECTS_SET_H_

#include <concepts>
#include <set>
#include <utility>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"

namespace waitless {
namespace sequential {

template <std::totally_ordered Value>
class Set : public internal::Contents<std::set<Value>> {
 public:
  explicit Set(std::set<Value> items = {}) : Set::Contents(std::move(items)) {}

  bool add(const Value& item) { return this->held_.insert(item).second; }
  bool remove(const Value& item) { return this->held_.erase(item) != 0; }
  [[nodiscard]] bool contains(const Value& item) const { return this->held_.contains(item); }
};

}  // namespace sequential

namespace primitives {

template <std::totally_ordered Value, MemoryPolicy Memory = NativeMemory>
class Set {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit Set(std::set<Value> items = {}) : set_(State(std::move(items))) {}

  bool add(const Value& item, Site site = Site::current()) {
    return set_.apply({"add", site}, &State::add, item);
  }
  bool remove(const Value& item, Site site = Site::current()) {
    return set_.apply({"remove", site}, &State::remove, item);
  }
  [[nodiscard]] bool contains(const Value& item, Site site = Site::current()) const {
    return set_.inspect({"contains", site}, &State::contains, item);
  }

 private:
  using State = sequential::Set<Value>;

  Primitive<State, Memory> set_;
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_SET_H_
