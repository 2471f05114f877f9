// Turns samples into tables, and judges WaitFree against its targets.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SUMMARY_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SUMMARY_H_

#include <string>
#include <string_view>
#include <vector>

#include "waitless/experiments/benchmarks/sample.h"

namespace waitless::bench {

struct Summary {
  std::string markdown;
  int met = 0;
  int missed = 0;
};

// Takes the median of the samples of each subject in each cell. Any of them may be absent: a target
// that needs an absent one is neither met nor missed. `subjects` gives the order of the columns.
Summary summarize(const std::vector<Sample>& samples,
                  const std::vector<std::string_view>& subjects);

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SUMMARY_H_
