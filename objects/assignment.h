// (m, n)-assignment: n cells, of which up to m are written in one step (Herlihy, Shavit, Luchangco
// and Spear, The Art of Multiprocessor Programming, 2nd ed., section 5.5). With enough cells its
// consensus number is 2m - 2.
//
//   waitless::primitives::Assignment<int, 2> cells({0, 0, 0});
//   cells.assign({{0, 7}, {2, 9}});  // Pairs of an index and a value.
//
// It has the members and the progress of cells.h. More than m writes throw std::invalid_argument.

#ifndef WAITLESS_OBJECTS_ASSIGNMENT_H_
#define WAITLESS_OBJECTS_ASSIGNMENT_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "waitless/objects/cells.h"

namespace waitless {
namespace sequential {

template <std::copyable Value, std::size_t width>
class Assignment : public Cells<Value> {
 public:
  using Writes = std::vector<std::pair<std::size_t, Value>>;
  using Cells<Value>::Cells;

  void assign(const Writes& writes) {
    if (writes.size() > width) {
      throw std::invalid_argument("waitless: this object assigns at most " + std::to_string(width) +
                                  " cells at once, not " + std::to_string(writes.size()));
    }
    for (const auto& [index, value] : writes) this->checked(index);
    for (const auto& [index, value] : writes) this->write(index, value);
  }
};

}  // namespace sequential

namespace primitives {

template <std::copyable Value, std::size_t width, MemoryPolicy Memory = NativeMemory>
class Assignment
    : public internal::SharedCells<Value, sequential::Assignment<Value, width>, Memory> {
  using State = sequential::Assignment<Value, width>;

 public:
  using Writes = typename State::Writes;
  using internal::SharedCells<Value, State, Memory>::SharedCells;

  void assign(const Writes& writes, Site site = Site::current()) {
    std::uint64_t parts = 0;
    for (const auto& [index, value] : writes) parts |= internal::part_bit(index);
    this->cells_.apply({"assign", site, parts}, &State::assign, writes);
  }
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_ASSIGNMENT_H_
