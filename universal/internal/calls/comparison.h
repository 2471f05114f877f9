// The value of the option detect_divergence: off, ==, or the user's function.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_CALLS_COMPARISON_H_
#define WAITLESS_UNIVERSAL_INTERNAL_CALLS_COMPARISON_H_

#include <concepts>
#include <functional>
#include <utility>

#include "waitless/registers/memory.h"

namespace waitless::internal {

template <Storable T>
class Comparison {
 public:
  Comparison() noexcept =
      default;  // Without noexcept, GCC 12 crashes on options in a member's initializer.

  // A template, so that == is instantiated only for those who ask: a standard container declares it
  // even when its elements have none.
  template <std::same_as<bool> Flag>
  Comparison(Flag enabled) {
    static_assert(std::equality_comparable<T>,
                  "waitless: detect_divergence = true compares replicas with ==; give the class an "
                  "operator==, or set detect_divergence to a function that compares two of them");
    if constexpr (std::equality_comparable<T>) {
      if (enabled) same_ = std::equal_to<T>();
    }
  }

  template <std::predicate<const T&, const T&> Same>
  Comparison(Same same) : same_(std::move(same)) {}

  [[nodiscard]] bool enabled() const { return static_cast<bool>(same_); }

  // A state that is unequal to itself, as with a NaN, proves nothing.
  [[nodiscard]] bool differ(const T& one, const T& other) const {
    return !same_(one, other) && (same_(one, one) || same_(other, other));
  }

 private:
  std::function<bool(const T&, const T&)> same_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_CALLS_COMPARISON_H_
