// Tells, as far as the type system can, whether a value refers to something that it does not own.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_CALLS_BORROWING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_CALLS_BORROWING_H_

#include <concepts>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <ranges>
#include <type_traits>
#include <vector>

#include "waitless/objects/internal/parts.h"

namespace waitless::internal {

template <AnyType Type>
inline constexpr bool is_standard_handle = std::same_as<Type, std::vector<bool>::reference>;
template <AnyType Target>
inline constexpr bool is_standard_handle<std::reference_wrapper<Target>> = true;
template <AnyType Element>
inline constexpr bool is_standard_handle<std::initializer_list<Element>> = true;

template <class Type>
concept DataPointer = std::is_pointer_v<Type> && !std::is_function_v<std::remove_pointer_t<Type>>;

template <class Type>
concept Iterator = std::is_class_v<Type> && std::input_or_output_iterator<Type>;

// The last clause finds the spans and string views of Abseil and Boost.
template <class Type>
concept View = std::ranges::view<Type> || std::ranges::borrowed_range<Type> ||
               requires(Type view) { view.remove_prefix(1); };

// A closure that captures cannot be assigned. A generic one has no single operator() to show that
// it is a closure, so it is caught only where a callable is expected.
template <class Type>
concept CapturingClosure =
    std::is_class_v<Type> && !std::is_move_assignable_v<Type> && requires { &Type::operator(); };

template <AnyType Type>
struct IsHandle : std::bool_constant<std::is_reference_v<Type> || DataPointer<Type> ||
                                     Iterator<Type> || View<Type> || is_standard_handle<Type>> {};

template <AnyType Type>
struct HidesCaptures : std::bool_constant<CapturingClosure<Type>> {};
template <AnyType Signature>
struct HidesCaptures<std::function<Signature>> : std::true_type {};

// A pointer, reference, iterator or view, or a standard container or wrapper that holds one.
template <class Type>
concept Borrows = any_part<IsHandle, Type>();

// A function object whose captures cannot be seen, or a container or wrapper that holds one.
template <class Type>
concept MayCapture = any_part<HidesCaptures, Type>();

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_CALLS_BORROWING_H_
