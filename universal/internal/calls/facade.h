// update(), read() and snapshot() for the textbook and copying constructions. A core has
// perform<Result>(make), where make() returns the operation, and look(function).

#ifndef WAITLESS_UNIVERSAL_INTERNAL_CALLS_FACADE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_CALLS_FACADE_H_

#include <concepts>
#include <exception>
#include <optional>
#include <type_traits>
#include <utility>
#include <variant>

#include "waitless/objects/internal/parts.h"
#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/calls/contract.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/invoke.h"
#include "waitless/universal/internal/calls/operation.h"

namespace waitless::internal {

// What one run of an update returned or threw.
template <AnyType Result>
class Response {
 public:
  // False if it ran out of memory, which leaves the state half changed and is nobody's result.
  template <Storable T, OperationOn<T> Op>
  [[nodiscard]] bool record(const Op& operation, T& state) {
    Ending outcome = attempt([&] {
      operation.run(state, [&]<AnyType Raw>(Raw&& raw) {
        result_.emplace(unwrapped(std::forward<Raw>(raw)));
      });
    });
    error_ = std::move(outcome.error);
    return !outcome.out_of_memory;
  }

  Result take() {
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
    if constexpr (!std::is_void_v<Result>) return std::move(*result_);
  }

 private:
  std::optional<std::conditional_t<std::is_void_v<Result>, std::monostate, Result>> result_;
  std::exception_ptr error_;
};

template <Storable T, Storable Core>
class Facade {
 public:
  using Wrapped = T;

  template <AnyType... Args>
  explicit Facade(std::in_place_t /*tag*/, Args&&... args) : core_(std::forward<Args>(args)...) {}

  // Calls function(T&, args...) atomically, and returns its result by value.
  template <AnyType Function, AnyType... Args>
  auto update(Function&& function, Args&&... args) {
    if constexpr (accepts_update<T, Function, Args...>()) {
      return core_.template perform<ResultOf<Returned<T, Kept<Function>, Kept<Args>...>>>([&] {
        return copying_before_effect([&] {
          return Operation<Kept<Function>, Kept<Args>...>(
              std::in_place, std::forward<Function>(function), std::forward<Args>(args)...);
        });
      });
    } else {
      return Refused();
    }
  }

  // Calls function(const T&, args...) once, on this thread, and returns its result by value.
  template <AnyType Function, AnyType... Args>
  auto read(Function&& function, Args&&... args) const {
    if constexpr (accepts_read<T, Function, Args...>()) {
      return core_.look([&](const T& state) {
        return invoke_read(state, std::forward<Function>(function), std::forward<Args>(args)...);
      });
    } else {
      return Refused();
    }
  }

  // A copy of the object, as a read would see it.
  [[nodiscard]] T snapshot() const {
    return core_.look(
        [](const T& state) { return copying_before_effect([&] { return T(state); }); });
  }

 private:
  mutable Core core_;  // Reads take slots too.
};

template <Storable T, Storable Core>
using FacadeFor = std::conditional_t<Sequential<T>, Facade<T, Core>, Unwrappable<T>>;

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_CALLS_FACADE_H_
