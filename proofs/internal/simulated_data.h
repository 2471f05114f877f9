// SimulatedMemory::Plain and SimulatedMemory::Indivisible. Each holds its value in place, and tells
// the run of every access.

#ifndef WAITLESS_PROOFS_INTERNAL_SIMULATED_DATA_H_
#define WAITLESS_PROOFS_INTERNAL_SIMULATED_DATA_H_

#include <concepts>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>

#include "waitless/proofs/internal/format.h"
#include "waitless/proofs/internal/runtime.h"

namespace waitless::internal {

template <Storable Value>
class SimulatedPlain {
 public:
  SimulatedPlain() : value_() { declare(); }

  template <AnyType... Args>
    requires std::constructible_from<Value, Args...>
  explicit SimulatedPlain(std::in_place_t /*tag*/, Args&&... args)
      : value_(std::forward<Args>(args)...) {
    declare();
  }

  SimulatedPlain(const SimulatedPlain& other) : value_(other.read(Site())) { declare(); }
  SimulatedPlain(SimulatedPlain&& other) noexcept : value_(std::move(other.modify(Site()))) {
    declare();
  }
  SimulatedPlain& operator=(const SimulatedPlain& other) {
    if (this != &other) write(other.read(Site()), Site());
    return *this;
  }
  SimulatedPlain& operator=(SimulatedPlain&& other) noexcept {
    write(std::move(other.modify(Site())), Site());
    return *this;
  }
  ~SimulatedPlain() { runtime::retire(address_of(this)); }

  [[nodiscard]] const Value& read(Site site = Site::current()) const {
    runtime::touch(address_of(this), false, "read", site);
    return value_;
  }

  [[nodiscard]] Value& modify(Site site = Site::current()) {
    runtime::touch(address_of(this), true, "modify", site);
    return value_;
  }

  void write(Value value, Site site = Site::current()) {
    runtime::touch(address_of(this), true, "write", site);
    value_ = std::move(value);
  }

 private:
  void declare() { runtime::declare(address_of(this), Holding::plain, format_of<Value>); }

  Value value_;
};

template <Storable State>
class SimulatedIndivisible {
 public:
  SimulatedIndivisible() : SimulatedIndivisible(State()) {}
  explicit SimulatedIndivisible(State initial) : state_(std::move(initial)) {
    runtime::declare(address_of(this), Holding::indivisible, format_of<State>);
  }
  SimulatedIndivisible(const SimulatedIndivisible&) = delete;
  SimulatedIndivisible& operator=(const SimulatedIndivisible&) = delete;
  ~SimulatedIndivisible() { runtime::retire(address_of(this)); }

  template <Storable... Args, std::invocable<State&, const Args&...> Function>
  auto apply(Action action, Function function, const Args&... args) {
    return run(runtime::enter_indivisible(address_of(this), true, action), function, state_,
               args...);
  }

  template <Storable... Args, std::invocable<const State&, const Args&...> Function>
  auto inspect(Action action, Function function, const Args&... args) const {
    return run(runtime::enter_indivisible(address_of(this), false, action), function, state_,
               args...);
  }

 private:
  template <Storable Function, Storable Whole, Storable... Args>
  static auto run(bool described, Function& function, Whole& state, const Args&... args) {
    if constexpr (std::is_void_v<std::invoke_result_t<Function&, Whole&, const Args&...>>) {
      std::invoke(function, state, args...);
      if (described) runtime::describe(list(args...), "");
    } else {
      auto result = std::invoke(function, state, args...);
      if (described) runtime::describe(list(args...), text_or_placeholder(result));
      return result;
    }
  }

  template <Storable... Args>
  static std::string list(const Args&... args) {
    std::string text;
    ((text += text.empty() ? "" : ", ", text += text_or_placeholder(args)), ...);
    return text;
  }

  State state_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SIMULATED_DATA_H_
