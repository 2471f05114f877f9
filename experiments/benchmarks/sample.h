// What one run of one subject yields.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SAMPLE_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SAMPLE_H_

#include <cstdint>
#include <string>

#include "waitless/experiments/benchmarks/cell.h"

namespace waitless::bench {

// A construction's own counters, from its creation to the end of the run.
struct Effort {
  std::uint64_t helped = 0;
  std::uint64_t copies = 0;
};

struct Measurement {
  double seconds = 0;
  double calls_per_second = 0;
  double slowest_share = 0;
  // Unless the subject blocks, fewer than it could use means that another program was running.
  double cores_used = 0;
  Effort effort = {};
};

struct Sample {
  Cell cell;
  std::string subject;
  Measurement measurement;
};

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SAMPLE_H_
