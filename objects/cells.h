// An array of atomic registers, which the primitives that touch several cells at once extend. By
// itself its consensus number is 1.
//
//   waitless::primitives::Cells<int> cells({0, 0, 0});
//   cells.write(2, 7);
//
// It is kept whole, so see primitive.h for its progress. A call with an index out of range throws
// std::out_of_range and changes nothing.

#ifndef WAITLESS_OBJECTS_CELLS_H_
#define WAITLESS_OBJECTS_CELLS_H_

#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"

namespace waitless {
namespace sequential {

template <std::copyable Value>
class Cells : public internal::Contents<std::vector<Value>> {
 public:
  explicit Cells(std::vector<Value> initial) : Cells::Contents(std::move(initial)) {}

  [[nodiscard]] Value read(std::size_t index) const { return this->held_[checked(index)]; }
  void write(std::size_t index, const Value& value) { this->held_[checked(index)] = value; }

 protected:
  std::size_t checked(std::size_t index) const {
    if (index >= this->held_.size()) {
      throw std::out_of_range("waitless: there is no cell " + std::to_string(index) + " among " +
                              std::to_string(this->held_.size()));
    }
    return index;
  }
};

}  // namespace sequential

namespace internal {

template <std::copyable Value, std::derived_from<sequential::Cells<Value>> State,
          MemoryPolicy Memory>
class SharedCells {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit SharedCells(std::vector<Value> initial) : cells_(State(std::move(initial))) {}

  [[nodiscard]] Value read(std::size_t index, Site site = Site::current()) const {
    return cells_.inspect({"read", site, part_bit(index)}, &State::read, index);
  }
  void write(std::size_t index, const Value& value, Site site = Site::current()) {
    cells_.apply({"write", site, part_bit(index)}, &State::write, index, value);
  }

 protected:
  Primitive<State, Memory> cells_;
};

}  // namespace internal

namespace primitives {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
using Cells = internal::SharedCells<Value, sequential::Cells<Value>, Memory>;

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_CELLS_H_
