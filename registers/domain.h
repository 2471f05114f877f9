// Finite sets of values, for the registers that must know all that they could hold.
//
//   waitless::SafeRegister<waitless::RangeDomain<8>> cell(1, 0);  // It holds 0 to 7.
//
// index_of() throws std::out_of_range for a value that is not in the domain.

#ifndef WAITLESS_REGISTERS_DOMAIN_H_
#define WAITLESS_REGISTERS_DOMAIN_H_

#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <string>

#include "waitless/registers/register.h"

namespace waitless {

// Numbers its values from 0.
template <class Values>
concept Domain = requires(const typename Values::Value& value, std::size_t index) {
  { Values::size } -> std::convertible_to<std::size_t>;
  { Values::index_of(value) } -> std::same_as<std::size_t>;
  { Values::at(index) } -> std::same_as<typename Values::Value>;
};

struct BooleanDomain {
  using Value = bool;
  static constexpr std::size_t size = 2;

  static std::size_t index_of(bool value) { return value ? 1 : 0; }
  static bool at(std::size_t index) { return index == 1; }
};

// From 0 up to `count`.
template <int count>
  requires(count > 0)
struct RangeDomain {
  using Value = int;
  static constexpr std::size_t size = count;

  static std::size_t index_of(int value) {
    if (value < 0 || value >= count) {
      throw std::out_of_range("waitless: this register holds 0 to " + std::to_string(count - 1) +
                              ", not " + std::to_string(value));
    }
    return static_cast<std::size_t>(value);
  }
  static int at(std::size_t index) { return static_cast<int>(index); }
};

// Values with a stamp from 0 to `last_stamp`. Stamps only grow, so a register built on finitely
// many bits can be written only so often.
template <Domain Inner, std::size_t last_stamp>
struct StampedDomain {
  using Value = Stamped<typename Inner::Value>;
  static constexpr std::size_t size = (last_stamp + 1) * Inner::size;

  static std::size_t index_of(const Value& value) {
    if (value.stamp > last_stamp) {
      throw std::out_of_range("waitless: this register has used all its " +
                              std::to_string(last_stamp) + " stamps; give its StampedDomain more");
    }
    return (value.stamp * Inner::size) + Inner::index_of(value.value);
  }
  static Value at(std::size_t index) {
    return {index / Inner::size, Inner::at(index % Inner::size)};
  }
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_DOMAIN_H_
