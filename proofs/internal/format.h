// Turns a variable's type into what the compiled checker needs to know of it.

#ifndef WAITLESS_PROOFS_INTERNAL_FORMAT_H_
#define WAITLESS_PROOFS_INTERNAL_FORMAT_H_

#include <concepts>
#include <cstring>
#include <new>
#include <string>
#include <type_traits>

#include "waitless/objects/text.h"
#include "waitless/proofs/internal/runtime.h"

namespace waitless::internal {

template <Storable Object>
Address address_of(const Object* object) {
  return reinterpret_cast<Address>(object);
}

template <Printable Value>
std::string print_at(Address address) {
  return to_text(*std::launder(reinterpret_cast<const Value*>(address)));
}

template <Storable Value>
consteval Format make_format() {
  Format format{.size = sizeof(Value[1]),
                .is_pointer = std::is_pointer_v<Value>,
                .is_bytes = std::is_trivially_copyable_v<Value>};
  if constexpr (!std::is_pointer_v<Value>) {
    if constexpr (Printable<Value>) format.print = &print_at<Value>;
  }
  return format;
}

template <Storable Value>
inline constexpr Format format_of = make_format<Value>();

template <Storable Value>
std::string text_or_placeholder(const Value& value) {
  if constexpr (std::is_pointer_v<Value>) {
    return value == nullptr ? "null" : "pointer";
  } else if constexpr (Printable<Value>) {
    return to_text(value);
  } else {
    return "?";
  }
}

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_FORMAT_H_
