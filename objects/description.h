// Describes the operations of a sequential class once, for the checker's scenarios and traces, for
// transition tables and for benchmarks. Needs Boost.Hana.
//
//   const auto stack = waitless::describe<Stack>(
//       waitless::mutator("push", [](auto& s, int v) { s.push(v); }, waitless::values(1, 2)),
//       waitless::mutator("pop", [](auto& s) { return s.pop(); }),
//       waitless::observer("size", &Stack::size));
//
// A method's callable takes the object, then a waitless::Thread if it wants to know its caller, and
// then one argument for each values(...). A generic lambda fits the sequential class and a
// concurrent one with the same members. A construction is called through update() and read().
//
// The caller must ensure that an observer changes nothing, and that results are Printable.

#ifndef WAITLESS_OBJECTS_DESCRIPTION_H_
#define WAITLESS_OBJECTS_DESCRIPTION_H_

#include <algorithm>
#include <boost/hana/for_each.hpp>
#include <boost/hana/tuple.hpp>
#include <concepts>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "waitless/objects/internal/parts.h"
#include "waitless/objects/sequential.h"
#include "waitless/objects/text.h"
#include "waitless/registers/thread.h"

namespace waitless {

// A concurrent object that wraps a sequential class, and has update() and read().
template <class Object>
concept Construction = requires { typename Object::Wrapped; };

// The values that an argument may take.
template <Printable Value, std::convertible_to<Value>... Others>
std::vector<Value> values(Value first, Others... others) {
  return {std::move(first), Value(std::move(others))...};
}

template <bool changes_state, std::copy_constructible Function, Printable... Args>
struct Method {
  static constexpr bool mutates = changes_state;

  // The same method, for these threads only: the writer of a single-writer register, say.
  [[nodiscard]] Method only_for(std::vector<std::size_t> indices) const {
    return {name, function, domains, std::move(indices)};
  }

  std::string name;
  Function function;
  std::tuple<std::vector<Args>...> domains;
  std::vector<std::size_t> threads;  // Empty: any.
};

template <std::copy_constructible Function, Printable... Args>
Method<true, Function, Args...> mutator(std::string name, Function function,
                                        std::vector<Args>... domains) {
  return {std::move(name), std::move(function), {std::move(domains)...}, {}};
}

template <std::copy_constructible Function, Printable... Args>
Method<false, Function, Args...> observer(std::string name, Function function,
                                          std::vector<Args>... domains) {
  return {std::move(name), std::move(function), {std::move(domains)...}, {}};
}

// A method with a value for each argument.
template <bool changes_state, std::copy_constructible Function, Printable... Args>
struct Invocation {
  static constexpr bool mutates = changes_state;

  // "push(1)"
  [[nodiscard]] std::string text() const { return name + to_text(arguments); }

  // Calls it on the sequential class, on a concurrent one or on a construction.
  template <Storable Object>
  auto on(Object& object, Thread me = Thread(0)) const {
    return std::apply(
        [&](const Args&... args) {
          if constexpr (takes_thread<Object>()) {
            return dispatch(object, me, args...);
          } else {
            return dispatch(object, args...);
          }
        },
        arguments);
  }

  // The same, with the result as text: empty for void.
  template <Storable Object>
  std::string text_on(Object& object, Thread me = Thread(0)) const {
    using Result = decltype(on(object, me));
    if constexpr (std::is_void_v<Result>) {
      on(object, me);
      return {};
    } else {
      static_assert(Printable<Result>,
                    "waitless: results are compared as text; give this one an operator<<");
      return to_text(on(object, me));
    }
  }

  std::string name;
  Function function;
  std::tuple<Args...> arguments;
  std::vector<std::size_t> threads;  // Empty: any.

 private:
  template <Storable Object>
  static consteval bool takes_thread() {
    if constexpr (Construction<Object>) {
      return takes_thread<typename Object::Wrapped>();
    } else {
      return std::invocable<const Function&, Object&, Thread, const Args&...>;
    }
  }

  template <Storable Object, Storable... Given>
  auto dispatch(Object& object, const Given&... given) const {
    if constexpr (!Construction<Object>) {
      return std::invoke(function, object, given...);
    } else if constexpr (mutates) {
      return object.update(function, given...);
    } else {
      return object.read(function, given...);
    }
  }
};

template <class Type>
concept DescribedMethod = requires(const Type& method) {
  { Type::mutates } -> std::convertible_to<bool>;
  method.domains;
};

template <internal::Wrappable T, DescribedMethod... Methods>
struct Description {
  using Class = T;

  // Calls visit(invocation) for each method in order, with every combination of its arguments.
  template <Storable Visitor>
  void for_each_invocation(Visitor visit) const {
    boost::hana::for_each(methods,
                          [&]<DescribedMethod Each>(const Each& method) { expand(method, visit); });
  }

  T initial;
  boost::hana::tuple<Methods...> methods;

 private:
  template <bool mutates, Storable Function, Printable... Args, Storable Visitor,
            Printable... Chosen>
  static void expand(const Method<mutates, Function, Args...>& method, Visitor& visit,
                     const Chosen&... chosen) {
    if constexpr (sizeof...(Chosen) == sizeof...(Args)) {
      visit(Invocation<mutates, Function, Args...>{
          method.name, method.function, {chosen...}, method.threads});
    } else {
      using Next = std::tuple_element_t<sizeof...(Chosen), std::tuple<Args...>>;
      for (const Next& value : std::get<sizeof...(Chosen)>(method.domains)) {
        expand(method, visit, chosen..., value);
      }
    }
  }
};

template <class Type>
concept Described = requires(const Type& description) {
  { description.initial } -> std::same_as<const typename Type::Class&>;
  description.methods;
};

// Objects start as `initial`.
template <internal::Wrappable T, DescribedMethod... Methods>
  requires(!DescribedMethod<T>)
// NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved, if T can be.
Description<T, Methods...> describe(T initial, Methods... methods) {
  return {std::move(initial), boost::hana::make_tuple(std::move(methods)...)};
}

// Objects start as T().
template <internal::Wrappable T, DescribedMethod... Methods>
Description<T, Methods...> describe(Methods... methods) {
  return {T(), boost::hana::make_tuple(std::move(methods)...)};
}

}  // namespace waitless

#endif  // WAITLESS_OBJECTS_DESCRIPTION_H_
