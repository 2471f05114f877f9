// Presents a construction as a subject.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_WRAPPED_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_WRAPPED_H_

#include <concepts>
#include <type_traits>
#include <utility>

#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/universal/by_value.h"

namespace waitless::internal::bench {

template <class Object>
concept WrapsState = std::same_as<typename Object::Wrapped, State>;

template <WrapsState Object>
class Wrapped {
 public:
  explicit Wrapped(const Setup& setup) : object_(setup.workload.initial) {}
  // build(setup) returns the object.
  template <std::invocable<const Setup&> Build>
  Wrapped(const Setup& setup, const Build& build) : object_(build(setup)) {}

  // The built-in workloads call through member pointers. A user's description may hold closures,
  // views and pointers, which are safe because it outlives the object.
  template <Storable Method, Passable... Args>
  auto update(Thread /*me*/, const Method& method, Args&&... args) {
    if constexpr (std::is_member_function_pointer_v<Method>) {
      return object_.update(method, std::forward<Args>(args)...);
    } else {
      return object_.update(vouched(method), vouched(args)...);
    }
  }
  template <Storable Method, Passable... Args>
  auto read(Thread /*me*/, const Method& method, Args&&... args) {
    return object_.read(method, std::forward<Args>(args)...);
  }
  Value digest() { return object_.read(&State::digest); }
  [[nodiscard]] Stats stats() const
    requires requires(const Object& object) { object.stats(); }
  {
    return object_.stats();
  }

 private:
  template <std::copy_constructible Given>
  static auto vouched(const Given& given) {
    if constexpr (std::is_arithmetic_v<Given> || std::is_enum_v<Given>) {
      return given;
    } else {
      return by_value(given);
    }
  }

  Object object_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_WRAPPED_H_
