#include "waitless/experiments/benchmarks/memory/heap_meter.h"

#include <gtest/gtest.h>

#include <new>

namespace waitless::heap_meter_test {
namespace {

TEST(HeapMeter, CountsBlocksAndKeepsThePeak) {
  const internal::bench::HeapMeter meter;
  void* volatile plain = ::operator new(10'000);
  void* volatile aligned = ::operator new(20'000, std::align_val_t{128});
  ::operator delete(plain);
  ::operator delete(aligned, std::align_val_t{128});
  EXPECT_EQ(meter.bytes(), 0);
  EXPECT_EQ(meter.allocations(), 2);
  EXPECT_NEAR(static_cast<double>(meter.peak_bytes()), 30'000, 300);
}

}  // namespace
}  // namespace waitless::heap_meter_test
