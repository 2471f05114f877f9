// Presents one of the library's constructions as a subject.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_WRAPPED_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_WRAPPED_H_

#include <concepts>

#include "waitless/experiments/benchmarks/sample.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"

namespace waitless::bench {

template <typename C, typename State>
concept ConstructionOf = requires(C& object) {
  { object.snapshot() } -> std::same_as<State>;
  object.stats();
};

template <SequentialState State, ConstructionOf<State> Construction>
class Wrapped {
 public:
  Wrapped(const State& initial, const Setup& setup) : object_(make(initial, setup)) {}

  Result update(Operation operation) {
    return object_.update([](State& state, Operation op) { return state.update(op); }, operation);
  }
  Result read(Operation operation) {
    return object_.read([operation](const State& state) { return state.read(operation); });
  }
  State snapshot() { return object_.snapshot(); }

  [[nodiscard]] Effort effort() const {
    const auto stats = object_.stats();
    return {.helped = stats.helped, .copies = stats.copies};
  }
  Construction& object() { return object_; }

 private:
  static Construction make(const State& initial, const Setup& setup) {
    if (setup.max_threads) {
      return Construction(initial, {.max_threads = *setup.max_threads});
    }
    return Construction(initial);
  }

  Construction object_;
};

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_WRAPPED_H_
