// waitless::WaitFree: with its default options, and at several values of max_threads.

#include "waitless/universal/wait_free.h"

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/sample.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"
#include "waitless/experiments/benchmarks/subjects/wrapped.h"
#include "waitless/experiments/benchmarks/targets.h"

namespace waitless::bench {
namespace {

template <SequentialState State>
using WaitFreeSubject = Wrapped<State, WaitFree<State>>;

// Every limit runs the same machine code, so their ratios owe nothing to where the linker put it.
template <unsigned MaxThreads>
Measurement measure_with_limit(const Setup& setup) {
  return measure<WaitFreeSubject>(
      {.cell = setup.cell, .timing = setup.timing, .max_threads = MaxThreads});
}

// The counter's operations hide nothing of the cost of a call.
constexpr bool shows_call_cost(const Cell& cell) {
  return cell.workload == Workload::counter && cell.update_percent != 10 && cell.threads <= 2;
}

const Registration default_options({.name = wait_free_subject,
                                    .measure = measure<WaitFreeSubject>,
                                    .rank = 91});
const Registration few_threads({.name = max_threads_subjects[0],
                                .measure = measure_with_limit<2>,
                                .rank = 92,
                                .runs_in = shows_call_cost});
const Registration some_threads({.name = max_threads_subjects[1],
                                 .measure = measure_with_limit<128>,
                                 .rank = 93,
                                 .runs_in = shows_call_cost});
const Registration many_threads({.name = max_threads_subjects[2],
                                 .measure = measure_with_limit<4096>,
                                 .rank = 94,
                                 .runs_in = shows_call_cost});

}  // namespace
}  // namespace waitless::bench
