// The constructions' promises about memory, each measured on the real heap with default options.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "waitless/experiments/lab/internal/subject.h"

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

// WaitFree's size as an idle counter, and its allocations as a busy one.
std::vector<MemoryCheck> counter_checks();

// The peak and the growth with two busy threads. The subject must have stats().
std::vector<MemoryCheck> busy_checks(const Subject& subject, const Cell& cell);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
