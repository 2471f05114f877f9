#include "waitless/experiments/benchmarks/subject.h"

#include <gtest/gtest.h>

#include <chrono>
#include <stdexcept>
#include <utility>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/timed_run.h"

namespace waitless::bench {
namespace {

template <SequentialState State>
struct Honest {
  Honest(State initial, const Setup& /*setup*/) : state(std::move(initial)) {}
  Result update(Operation operation) { return state.update(operation); }
  [[nodiscard]] Result read(Operation operation) const { return state.read(operation); }
  [[nodiscard]] const State& snapshot() const { return state; }

  State state;
};

template <SequentialState State>
struct LosesUpdates : Honest<State> {
  using Honest<State>::Honest;
  static Result update(Operation /*operation*/) { return 1; }
};

template <SequentialState State>
struct Throws : Honest<State> {
  using Honest<State>::Honest;
  static Result update(Operation /*operation*/) { throw std::length_error("full"); }
};

Setup brief(Workload workload) {
  return {.cell = {.workload = workload, .update_percent = 10, .threads = 1},
          .timing = {.warm_up = {}, .window = std::chrono::milliseconds(200)}};
}

TEST(Measure, AcceptsACorrectSubject) {
  EXPECT_GT(measure<Honest>(brief(Workload::counter)).calls_per_second, 0);
  EXPECT_GT(measure<Honest>(brief(Workload::set1k)).calls_per_second, 0);
}

TEST(Measure, RejectsAWrongFinalState) {
  EXPECT_THROW(measure<LosesUpdates>(brief(Workload::counter)), std::runtime_error);
  EXPECT_THROW(measure<LosesUpdates>(brief(Workload::set1k)), std::runtime_error);
}

TEST(Measure, PassesOnAThreadsException) {
  EXPECT_THROW(measure<Throws>(brief(Workload::counter)), std::length_error);
}

TEST(RunLog, ComparesTheSlowestThreadWithAnEvenShare) {
  const RunLog log = {
      .threads = {{.timed_calls = 90, .tally = {}}, {.timed_calls = 10, .tally = {}}},
      .seconds = 2};
  EXPECT_DOUBLE_EQ(log.slowest_share(), 0.2);
  EXPECT_DOUBLE_EQ(log.calls_per_second(), 50);
}

}  // namespace
}  // namespace waitless::bench
