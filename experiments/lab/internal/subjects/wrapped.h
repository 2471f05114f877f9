// Presents a construction as a subject.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_WRAPPED_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_WRAPPED_H_

#include <concepts>
#include <utility>

#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {

template <class Object>
concept WrapsState = std::same_as<typename Object::Wrapped, State>;

template <WrapsState Object>
class Wrapped {
 public:
  explicit Wrapped(const Setup& setup) : object_(setup.workload.initial) {}
  template <std::invocable Make>
  Wrapped(std::in_place_t /*tag*/, Make build) : object_(build()) {}

  Value update(Thread /*me*/, Operation operation) {
    return object_.update([](State& state, Operation op) { return state.update(op); }, operation);
  }
  Value read(Thread /*me*/, Operation operation) {
    return object_.read([operation](const State& state) { return state.read(operation); });
  }
  Value digest() {
    return object_.read([](const State& state) { return state.digest(); });
  }
  [[nodiscard]] Stats stats() const
    requires requires(const Object& object) { object.stats(); }
  {
    return object_.stats();
  }

 private:
  Object object_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_WRAPPED_H_
