// WaitFree's promises about memory, each measured on the real heap with default options.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_

#include <cstdint>
#include <string>

#include "waitless/experiments/benchmarks/cell.h"

namespace waitless::bench {

struct Finding {
  std::int64_t measured = 0;
  std::int64_t limit = 0;
  std::string unit;
  std::string detail;

  [[nodiscard]] bool met() const { return measured <= limit; }
};

// The peak while the cell's threads are busy: at most 4 copies of the object and 4 MiB.
Finding peak_heap(const Cell& cell);

// The growth between N and 10 N updates by two threads, while a third is stalled or absent. The
// limit allows for one replica made late and 1 MiB of log, and is under a byte for each update.
Finding heap_growth(Workload workload, bool stalled);

// A counter's size and heap after `threads` threads, or none, have hammered it: at most 16 KiB.
Finding idle_counter(unsigned threads);

// The allocations of warmed-up updates that carry 8 or 48 bytes of arguments: none.
Finding small_operation_allocations(unsigned threads);
Finding large_operation_allocations(unsigned threads);

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_CHECKS_H_
