// The sequential class with no synchronization, on one thread.

#include <utility>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"

namespace waitless::bench {
namespace {

template <SequentialState State>
class Bare {
 public:
  Bare(State initial, const Setup& /*setup*/) : state_(std::move(initial)) {}

  Result update(Operation operation) { return state_.update(operation); }
  [[nodiscard]] Result read(Operation operation) const { return state_.read(operation); }
  [[nodiscard]] const State& snapshot() const { return state_; }

 private:
  State state_;
};

const Registration bare({.name = "bare",
                         .measure = measure<Bare>,
                         .rank = 0,
                         .runs_in = [](const Cell& cell) { return cell.threads == 1; }});

}  // namespace
}  // namespace waitless::bench
