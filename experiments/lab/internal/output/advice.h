// The subjects among which Report::best chooses.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_ADVICE_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_ADVICE_H_

#include <vector>

#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

// Those in the cell that a program could use and that have at least this progress, fastest first.
std::vector<const lab::Result*> candidates(const lab::Report& report, const lab::Cell& cell,
                                           Progress needed);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_ADVICE_H_
