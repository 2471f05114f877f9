// Counts what passes through the global operator new and delete, which heap_meter.cc replaces.
// Sizes are those of the blocks that the allocator hands out, so they include its rounding.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_HEAP_METER_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_HEAP_METER_H_

#include <cstdint>

namespace waitless::bench {

// Measures from its construction. The peak is kept globally: only the newest meter's is valid.
class HeapMeter {
 public:
  HeapMeter();

  [[nodiscard]] std::int64_t bytes() const;
  [[nodiscard]] std::int64_t peak_bytes() const;
  [[nodiscard]] std::int64_t allocations() const;

 private:
  std::int64_t bytes_at_start_;
  std::int64_t allocations_at_start_;
};

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_HEAP_METER_H_
