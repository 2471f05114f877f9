// Gives a primitive's sequential class its comparisons and its text, from the value that it holds.

#ifndef WAITLESS_OBJECTS_INTERNAL_CONTENTS_H_
#define WAITLESS_OBJECTS_INTERNAL_CONTENTS_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ostream>
#include <utility>

#include "waitless/objects/text.h"
#include "waitless/registers/memory.h"

namespace waitless::internal {

template <Storable Held>
class Contents {
 public:
  Contents() : held_() {}
  explicit Contents(Held held) : held_(std::move(held)) {}

  // The whole state. This is no operation of the primitive.
  [[nodiscard]] const Held& contents() const { return held_; }

  friend bool operator==(const Contents& one, const Contents& other) {
    return one.held_ == other.held_;
  }

  friend std::weak_ordering operator<=>(const Contents& one, const Contents& other) {
    return std::compare_weak_order_fallback(one.held_, other.held_);
  }

  friend std::ostream& operator<<(std::ostream& out, const Contents& state)
    requires Printable<Held>
  {
    return out << to_text(state.held_);
  }

 protected:
  Held held_;
};

// The bit of Action::parts that stands for one cell. Cells that share a bit only cost search time.
constexpr std::uint64_t part_bit(std::size_t index) { return std::uint64_t{1} << (index % 64); }

}  // namespace waitless::internal

#endif  // WAITLESS_OBJECTS_INTERNAL_CONTENTS_H_
