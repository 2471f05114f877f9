// The figures that the constructions must reach.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_TARGETS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_TARGETS_H_

#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

// Adds each target that the report has the figures for. Warns of one that lacks only the subject
// that it is measured against.
void judge_targets(lab::Report& report);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_TARGETS_H_
