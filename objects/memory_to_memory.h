// Cells with an operation that copies one to another, or that swaps two, in one step (Herlihy,
// Wait-free synchronization, 1991). The consensus number of each is infinite.
//
//   waitless::primitives::MemoryMove<int> cells({7, 0});
//   cells.move(/*from=*/0, /*to=*/1);
//
// They have the members and the progress of cells.h.

#ifndef WAITLESS_OBJECTS_MEMORY_TO_MEMORY_H_
#define WAITLESS_OBJECTS_MEMORY_TO_MEMORY_H_

#include <concepts>
#include <cstddef>

#include "waitless/objects/cells.h"

namespace waitless {
namespace sequential {

template <std::copyable Value>
class MemoryMove : public Cells<Value> {
 public:
  using Cells<Value>::Cells;

  void move(std::size_t from, std::size_t to) { this->write(to, this->read(from)); }
};

template <std::copyable Value>
class MemorySwap : public Cells<Value> {
 public:
  using Cells<Value>::Cells;

  void swap(std::size_t one, std::size_t other) {
    const Value first = this->read(one);
    this->write(one, this->read(other));
    this->write(other, first);
  }
};

}  // namespace sequential

namespace primitives {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class MemoryMove : public internal::SharedCells<Value, sequential::MemoryMove<Value>, Memory> {
  using State = sequential::MemoryMove<Value>;

 public:
  using internal::SharedCells<Value, State, Memory>::SharedCells;

  void move(std::size_t from, std::size_t to, Site site = Site::current()) {
    this->cells_.apply({"move", site, internal::part_bit(from) | internal::part_bit(to)},
                       &State::move, from, to);
  }
};

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class MemorySwap : public internal::SharedCells<Value, sequential::MemorySwap<Value>, Memory> {
  using State = sequential::MemorySwap<Value>;

 public:
  using internal::SharedCells<Value, State, Memory>::SharedCells;

  void swap(std::size_t one, std::size_t other, Site site = Site::current()) {
    this->cells_.apply({"swap", site, internal::part_bit(one) | internal::part_bit(other)},
                       &State::swap, one, other);
  }
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_MEMORY_TO_MEMORY_H_
