// The figures that WaitFree must reach.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_TARGETS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_TARGETS_H_

#include <vector>

#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

// Each target that the report has the figures for.
std::vector<lab::Target> judge_targets(const lab::Report& report);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_TARGETS_H_
