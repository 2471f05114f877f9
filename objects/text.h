// Values as text, for traces, tables and the comparison of results.
//
//   waitless::to_text(std::vector<std::optional<int>>{1, {}});  // "[1, nil]"
//
// Numbers, strings, optionals, pairs, tuples and ranges are known. Give any other type an
// operator<<. The caller must ensure that values which differ are printed differently.

#ifndef WAITLESS_OBJECTS_TEXT_H_
#define WAITLESS_OBJECTS_TEXT_H_

#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "waitless/objects/internal/parts.h"
#include "waitless/registers/thread.h"

namespace waitless {
namespace internal {

template <class Value>
concept Streamable = requires(std::ostream& out, const Value& value) { out << value; };

template <class Value>
concept OptionalLike = std::same_as<Value, std::optional<typename Value::value_type>>;

template <class Value>
concept TupleLike = requires { std::tuple_size<Value>::value; };

template <class Value>
concept PrintsWhole = std::is_arithmetic_v<Value> || std::is_enum_v<Value> ||
                      std::same_as<Value, Thread> || Streamable<Value>;

template <AnyType Value>
consteval bool is_printable() {
  if constexpr (PrintsWhole<Value>) {
    return true;
  } else if constexpr (OptionalLike<Value> || Container<Value> || TupleLike<Value>) {
    return []<AnyType... Parts>(TypeList<Parts...> /*parts*/) {
      return (is_printable<std::remove_cvref_t<Parts>>() && ...);
    }(PartsOf<Value>{});
  } else {
    return false;
  }
}

}  // namespace internal

template <class Value>
concept Printable = internal::is_printable<std::remove_cvref_t<Value>>();

template <Printable Value>
std::string to_text(const Value& value);

namespace internal {

inline std::string quoted_text(std::string_view raw) {
  std::string text = "\"";
  for (const char c : raw) {
    if (c == '"' || c == '\\') text += '\\';
    text += c;
  }
  return text += '"';
}

template <Printable Value>
std::string text_of_parts(const Value& value) {
  std::string text;
  std::string_view separator;
  const auto add = [&]<Printable Part>(const Part& part) {
    text += std::exchange(separator, ", ");
    text += to_text(part);
  };
  if constexpr (Container<Value>) {
    for (const typename Value::value_type& element : value) add(element);
    return '[' + text + ']';
  } else {
    std::apply([&]<Printable... Parts>(const Parts&... parts) { (add(parts), ...); }, value);
    return '(' + text + ')';
  }
}

}  // namespace internal

template <Printable Value>
std::string to_text(const Value& value) {
  if constexpr (std::same_as<Value, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::same_as<Value, char>) {
    return {'\'', value, '\''};
  } else if constexpr (std::is_arithmetic_v<Value>) {
    std::array<char, 48> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), +value).ptr};
  } else if constexpr (std::same_as<Value, Thread>) {
    return to_text(value.index());
  } else if constexpr (std::convertible_to<const Value&, std::string_view>) {
    return internal::quoted_text(value);
  } else if constexpr (internal::Streamable<Value>) {
    std::ostringstream out;
    out << value;
    return std::move(out).str();
  } else if constexpr (std::is_enum_v<Value>) {
    return to_text(+static_cast<std::underlying_type_t<Value>>(value));
  } else if constexpr (internal::OptionalLike<Value>) {
    if (!value) return "nil";
    if constexpr (internal::OptionalLike<typename Value::value_type>) {
      return to_text(std::tie(*value));  // Or an empty one inside would read as none at all.
    } else {
      return to_text(*value);
    }
  } else {
    return internal::text_of_parts(value);
  }
}

}  // namespace waitless

#endif  // WAITLESS_OBJECTS_TEXT_H_
