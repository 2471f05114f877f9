// Counts what passes through the global operator new and delete, which heap_meter.cc replaces.
// Sizes are those of the blocks that the allocator hands out, so they include its rounding. While
// no meter exists nothing is counted, and the operators cost what the standard ones do.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_HEAP_METER_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_HEAP_METER_H_

#include <cstdint>

namespace waitless::internal::bench {

// Measures from its construction. There may be one at a time.
class HeapMeter {
 public:
  HeapMeter();
  HeapMeter(const HeapMeter&) = delete;
  HeapMeter& operator=(const HeapMeter&) = delete;
  ~HeapMeter();

  [[nodiscard]] std::int64_t bytes() const;
  [[nodiscard]] std::int64_t peak_bytes() const;
  [[nodiscard]] std::int64_t allocations() const;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_HEAP_METER_H_
