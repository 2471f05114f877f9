// WaitFree's promises about memory, each measured on the real heap with default options.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

struct Finding {
  std::int64_t measured = 0;
  std::int64_t limit = 0;
  std::string detail;
};

struct MemoryCheck {
  std::string name;
  std::string where;
  std::function<Finding()> run;  // Throws if the final state is wrong.
};

// Those of two busy threads in each cell, and if one is a counter's, those that only it has.
std::vector<MemoryCheck> memory_checks(const std::vector<lab::Cell>& cells);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
