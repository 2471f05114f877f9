// An update as a value: the callable and its own copies of the arguments, which any thread may run
// on any replica, any number of times.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_CALLS_OPERATION_H_
#define WAITLESS_UNIVERSAL_INTERNAL_CALLS_OPERATION_H_

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

#include "waitless/objects/internal/parts.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/by_value.h"
#include "waitless/universal/internal/calls/invoke.h"

namespace waitless::internal {

template <class Type>
concept Character =
    std::same_as<Type, char> || std::same_as<Type, wchar_t> || std::same_as<Type, char8_t> ||
    std::same_as<Type, char16_t> || std::same_as<Type, char32_t>;

template <class Given>
concept CharacterArray = std::is_bounded_array_v<std::remove_cvref_t<Given>> &&
                         Character<std::remove_extent_t<std::remove_cvref_t<Given>>>;

// A string literal's characters. Its type is that of a local array, so the pointer cannot be kept.
template <Character Char, std::size_t size>
struct Text {
  Text(const Char* characters) { std::copy_n(characters, size, copy.begin()); }

  std::array<Char, size> copy;
};

template <AnyType Given>
struct Keeping : std::decay<Given> {};
template <AnyType Given>
  requires CharacterArray<Given>
struct Keeping<Given> : std::type_identity<Text<std::remove_extent_t<std::remove_cvref_t<Given>>,
                                                std::extent_v<std::remove_cvref_t<Given>>>> {};

// The type in which an operation keeps a callable or an argument.
template <AnyType Given>
using Kept = typename Keeping<Given>::type;

// What the user's code sees of a kept value.
template <Storable Value>
const Value& shown(const Value& kept) {
  return kept;  // NOLINT(bugprone-return-const-ref-from-parameter): it is never a temporary.
}
template <Storable Value>
const Value& shown(const Vouched<Value>& kept) {
  return kept.value;
}
template <Character Char, std::size_t size>
const Char* shown(const Text<Char, size>& kept) {
  return kept.copy.data();
}

template <Storable Value>
using Shown = decltype(shown(std::declval<const Value&>()));

// Something for a callable to change or consume, leaving the original for the next replica.
template <Storable Value>
std::conditional_t<std::copy_constructible<Value>, Value, const Value&> expendable(
    const Value& value) {
  return value;
}

template <Storable Value>
using Expendable = decltype(expendable(std::declval<Shown<Value>>()));

template <class Function, class T, class... Args>
concept RunsOnOriginals = std::invocable<Shown<Function>, T&, Shown<Args>...>;

// Mutable callables, and parameters that are rvalue references.
template <class Function, class T, class... Args>
concept RunsOnCopies = std::invocable<Expendable<Function>, T&, Expendable<Args>...>;

template <class Function, class T, class... Args>
concept Runs = RunsOnOriginals<Function, T, Args...> || RunsOnCopies<Function, T, Args...>;

template <Storable Function, Storable... Args>
class Operation {
 public:
  template <AnyType... Given>
  explicit Operation(std::in_place_t /*tag*/, Given&&... given)
      : parts_(std::forward<Given>(given)...) {}

  // Runs the operation and gives `receive` the result, if there is one.
  template <Storable T, Storable Receiver>
    requires Runs<Function, T, Args...>
  void run(T& state, Receiver receive) const {
    std::apply(
        [&](const Function& function, const Args&... args) {
          if constexpr (RunsOnOriginals<Function, T, Args...>) {
            invoke_then(receive, shown(function), state, shown(args)...);
          } else {
            invoke_then(receive, expendable(shown(function)), state, expendable(shown(args))...);
          }
        },
        parts_);
  }

 private:
  std::tuple<Function, Args...> parts_;
};

template <Storable T, Storable Function, Storable... Args>
  requires Runs<Function, T, Args...>
using Returned = typename std::conditional_t<
    RunsOnOriginals<Function, T, Args...>, std::invoke_result<Shown<Function>, T&, Shown<Args>...>,
    std::invoke_result<Expendable<Function>, T&, Expendable<Args>...>>::type;

// The receiver of the replicas that have no caller waiting.
struct Discard {
  template <AnyType Result>
  void operator()(Result&& /*result*/) const {}
};

template <class Op, class T>
concept OperationOn = std::move_constructible<Op> &&
                      requires(const Op& operation, T& state) { operation.run(state, Discard{}); };

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_CALLS_OPERATION_H_
