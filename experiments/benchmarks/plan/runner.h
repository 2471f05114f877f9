// Runs an agenda's trials under Google Benchmark.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_RUNNER_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_RUNNER_H_

#include <optional>
#include <string>

#include "waitless/experiments/benchmarks/plan/request.h"
#include "waitless/experiments/lab/report.h"
#include "waitless/proofs/limits.h"

namespace waitless::internal::bench {

// Of the limits it heeds the interrupt, between trials, and tells of progress. `raw`, if given,
// receives each trial in Google Benchmark's JSON. Throws InputError if there is nothing to run.
lab::Report run_agenda(const Agenda& agenda, const Limits& limits, std::string* raw);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_RUNNER_H_
