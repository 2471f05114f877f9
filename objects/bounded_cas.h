// A compare-and-swap register that wears out: after n calls it gives nothing (Jayanti and Toueg).
// Its consensus number is n.
//
//   waitless::primitives::BoundedCas<int> word(/*calls=*/3, /*initial=*/0);
//   std::optional<int> old = word.compare_and_swap(0, 7);
//
// No hardware has it: see primitive.h for its progress.

#ifndef WAITLESS_OBJECTS_BOUNDED_CAS_H_
#define WAITLESS_OBJECTS_BOUNDED_CAS_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"

namespace waitless {
namespace sequential {

// It holds the value, and the calls that are left.
template <std::regular Value>
class BoundedCas : public internal::Contents<std::pair<Value, std::size_t>> {
 public:
  explicit BoundedCas(std::size_t calls, Value initial = Value())
      : BoundedCas::Contents({std::move(initial), calls}) {}

  std::optional<Value> compare_and_swap(const Value& expected, const Value& desired) {
    auto& [value, calls_left] = this->held_;
    if (calls_left == 0) return std::nullopt;
    --calls_left;
    return value == expected ? std::exchange(value, desired) : value;
  }
};

}  // namespace sequential

namespace primitives {

template <std::regular Value, MemoryPolicy Memory = NativeMemory>
class BoundedCas {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit BoundedCas(std::size_t calls, Value initial = Value())
      : word_(State(calls, std::move(initial))) {}

  std::optional<Value> compare_and_swap(const Value& expected, const Value& desired,
                                        Site site = Site::current()) {
    return word_.apply({"compare_and_swap", site}, &State::compare_and_swap, expected, desired);
  }

 private:
  using State = sequential::BoundedCas<Value>;

  Primitive<State, Memory> word_;
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_BOUNDED_CAS_H_
