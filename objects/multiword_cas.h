// Cells with a compare-and-swap over several of them (Purcell, Scaling Mount Concurrency, section
// 3.1). If every named cell holds what is expected, Ncas changes them all, Dcas does so for exactly
// two, and Kcss changes only one. The consensus number of each is infinite.
//
//   waitless::primitives::Dcas<int> cells({0, 0, 0});
//   bool swapped = cells.dcas({.index = 0, .expected = 0, .desired = 7}, {2, 0, 9});
//
// They have the members and the progress of cells.h. Changing one cell twice in a call throws
// std::invalid_argument.

#ifndef WAITLESS_OBJECTS_MULTIWORD_CAS_H_
#define WAITLESS_OBJECTS_MULTIWORD_CAS_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ostream>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "waitless/objects/cells.h"
#include "waitless/objects/text.h"

namespace waitless {

template <std::regular Value>
struct CellChange {
  friend std::ostream& operator<<(std::ostream& out, const CellChange& change)
    requires Printable<Value>
  {
    return out << to_text(std::tie(change.index, change.expected, change.desired));
  }

  std::size_t index;
  Value expected;
  Value desired;
};

namespace sequential {

template <std::regular Value>
class Ncas : public Cells<Value> {
 public:
  using Cells<Value>::Cells;

  bool ncas(const std::vector<CellChange<Value>>& changes) {
    bool expected = true;
    for (std::size_t i = 0; i < changes.size(); ++i) {
      expected = this->read(changes[i].index) == changes[i].expected && expected;
      for (std::size_t j = 0; j < i; ++j) {
        if (changes[j].index != changes[i].index) continue;
        throw std::invalid_argument("waitless: cell " + std::to_string(changes[i].index) +
                                    " is changed twice in one call");
      }
    }
    if (!expected) return false;
    for (const CellChange<Value>& change : changes) this->write(change.index, change.desired);
    return true;
  }
};

template <std::regular Value>
class Dcas : public Ncas<Value> {
 public:
  using Ncas<Value>::Ncas;

  bool dcas(const CellChange<Value>& one, const CellChange<Value>& other) {
    return ncas({one, other});
  }

 private:
  using Ncas<Value>::ncas;
};

template <std::regular Value>
class Kcss : public Cells<Value> {
 public:
  using Guards = std::vector<std::pair<std::size_t, Value>>;  // Indices, and what they must hold.
  using Cells<Value>::Cells;

  bool kcss(const CellChange<Value>& change, const Guards& guards) {
    bool expected = this->read(change.index) == change.expected;
    for (const auto& [index, value] : guards) expected = this->read(index) == value && expected;
    if (expected) this->write(change.index, change.desired);
    return expected;
  }
};

}  // namespace sequential

namespace primitives {

template <std::regular Value, MemoryPolicy Memory = NativeMemory>
class Ncas : public internal::SharedCells<Value, sequential::Ncas<Value>, Memory> {
  using State = sequential::Ncas<Value>;

 public:
  using internal::SharedCells<Value, State, Memory>::SharedCells;

  bool ncas(const std::vector<CellChange<Value>>& changes, Site site = Site::current()) {
    std::uint64_t parts = 0;
    for (const CellChange<Value>& change : changes) parts |= internal::part_bit(change.index);
    return this->cells_.apply({"ncas", site, parts}, &State::ncas, changes);
  }
};

template <std::regular Value, MemoryPolicy Memory = NativeMemory>
class Dcas : public internal::SharedCells<Value, sequential::Dcas<Value>, Memory> {
  using State = sequential::Dcas<Value>;

 public:
  using internal::SharedCells<Value, State, Memory>::SharedCells;

  bool dcas(const CellChange<Value>& one, const CellChange<Value>& other,
            Site site = Site::current()) {
    const std::uint64_t parts = internal::part_bit(one.index) | internal::part_bit(other.index);
    return this->cells_.apply({"dcas", site, parts}, &State::dcas, one, other);
  }
};

template <std::regular Value, MemoryPolicy Memory = NativeMemory>
class Kcss : public internal::SharedCells<Value, sequential::Kcss<Value>, Memory> {
  using State = sequential::Kcss<Value>;

 public:
  using Guards = typename State::Guards;
  using internal::SharedCells<Value, State, Memory>::SharedCells;

  bool kcss(const CellChange<Value>& change, const Guards& guards, Site site = Site::current()) {
    std::uint64_t parts = internal::part_bit(change.index);
    for (const auto& [index, value] : guards) parts |= internal::part_bit(index);
    return this->cells_.apply({"kcss", site, parts}, &State::kcss, change, guards);
  }
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_MULTIWORD_CAS_H_
