#include "waitless/experiments/benchmarks/memory/heap_meter.h"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <new>

namespace waitless::bench {
namespace {

struct Totals {
  std::atomic<std::int64_t> bytes = 0;
  std::atomic<std::int64_t> peak_bytes = 0;
  std::atomic<std::int64_t> allocations = 0;
};

Totals& totals() {
  static constinit Totals all;
  return all;
}

std::int64_t size_of(void* block) { return static_cast<std::int64_t>(malloc_usable_size(block)); }

void* allocate(std::size_t size, std::size_t alignment) {
  void* block = nullptr;
  if (posix_memalign(&block, std::max(alignment, sizeof(void*)), std::max<std::size_t>(size, 1)) !=
      0) {
    throw std::bad_alloc();
  }
  ++totals().allocations;
  const std::int64_t now = totals().bytes += size_of(block);
  std::int64_t peak = totals().peak_bytes;
  while (peak < now && !totals().peak_bytes.compare_exchange_weak(peak, now)) {
  }
  return block;
}

void release(void* block) {
  totals().bytes -= size_of(block);
  std::free(block);
}

}  // namespace

HeapMeter::HeapMeter()
    : bytes_at_start_(totals().bytes), allocations_at_start_(totals().allocations) {
  totals().peak_bytes = bytes_at_start_;
}

std::int64_t HeapMeter::bytes() const { return totals().bytes - bytes_at_start_; }

std::int64_t HeapMeter::peak_bytes() const { return totals().peak_bytes - bytes_at_start_; }

std::int64_t HeapMeter::allocations() const { return totals().allocations - allocations_at_start_; }

}  // namespace waitless::bench

// The standard defines the array and nothrow forms in terms of these.

void* operator new(std::size_t size) {
  return waitless::bench::allocate(size, __STDCPP_DEFAULT_NEW_ALIGNMENT__);
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return waitless::bench::allocate(size, static_cast<std::size_t>(alignment));
}
void operator delete(void* block) noexcept { waitless::bench::release(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept {
  waitless::bench::release(block);
}
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept {
  waitless::bench::release(block);
}
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  waitless::bench::release(block);
}
