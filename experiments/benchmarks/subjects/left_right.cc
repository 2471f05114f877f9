// xenium's left-right: two copies of the state, wait-free readers and writers that block.

#include <xenium/left_right.hpp>

#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"

namespace waitless::bench {
namespace {

template <SequentialState State>
class LeftRight {
 public:
  LeftRight(const State& initial, const Setup& /*setup*/) : copies_(initial, initial) {}

  Result update(Operation operation) {
    Result result = 0;
    copies_.update([&](State& state) { result = state.update(operation); });
    return result;
  }
  [[nodiscard]] Result read(Operation operation) const {
    return copies_.read([&](const State& state) { return state.read(operation); });
  }
  [[nodiscard]] State snapshot() const {
    return copies_.read([](const State& state) { return state; });
  }

 private:
  xenium::left_right<State> copies_;
};

const Registration left_right({.name = "left_right", .measure = measure<LeftRight>, .rank = 20});

}  // namespace
}  // namespace waitless::bench
