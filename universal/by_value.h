// Vouches for something that the compiler suspects of dangling.
//
//   counts.update(waitless::by_value([word](auto& m) { ++m[word]; }));      // A lambda.
//   widgets.update(&Widgets::add, waitless::by_value(widget));              // An argument.
//   widgets.read([](const auto& w) { return waitless::by_value(w.top()); });  // A result.
//
// The value is copied or moved as usual, and whoever receives it gets it unwrapped. The caller must
// ensure that whatever a lambda or an argument refers to stays alive and unchanged for as long as
// the object does, and that a result does not point into the object.

#ifndef WAITLESS_UNIVERSAL_BY_VALUE_H_
#define WAITLESS_UNIVERSAL_BY_VALUE_H_

#include <concepts>
#include <type_traits>
#include <utility>

#include "waitless/registers/memory.h"

namespace waitless {
namespace internal {

template <Storable Value>
struct Vouched {
  Value value;
};

template <class Given>
concept Keepable = std::constructible_from<std::decay_t<Given>, Given>;

}  // namespace internal

template <internal::Keepable Given>
[[nodiscard]] internal::Vouched<std::decay_t<Given>> by_value(Given&& given) {
  return {std::forward<Given>(given)};
}

}  // namespace waitless

#endif  // WAITLESS_UNIVERSAL_BY_VALUE_H_
