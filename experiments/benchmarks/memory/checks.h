// WaitFree's promises about memory, each measured on the real heap with default options.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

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

std::vector<MemoryCheck> memory_checks();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
