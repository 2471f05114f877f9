#include "waitless/experiments/benchmarks/memory/heap_meter.h"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace waitless::internal::bench {
namespace {

struct alignas(128) HeapTotals {
  std::atomic<bool> counting = false;
  std::atomic<std::int64_t> bytes = 0;
  std::atomic<std::int64_t> peak_bytes = 0;
  std::atomic<std::int64_t> allocations = 0;
};

constinit HeapTotals heap;

std::int64_t size_of(void* block) { return static_cast<std::int64_t>(malloc_usable_size(block)); }

void* counted(void* block) {
  if (block == nullptr) throw std::bad_alloc();
  if (!heap.counting.load(std::memory_order_relaxed)) [[likely]]
    return block;
  ++heap.allocations;
  const std::int64_t now = heap.bytes += size_of(block);
  std::int64_t peak = heap.peak_bytes;
  while (peak < now && !heap.peak_bytes.compare_exchange_weak(peak, now)) {
  }
  return block;
}

void release(void* block) {
  if (heap.counting.load(std::memory_order_relaxed)) [[unlikely]]
    heap.bytes -= size_of(block);
  std::free(block);
}

}  // namespace

HeapMeter::HeapMeter() {
  heap.bytes = heap.peak_bytes = heap.allocations = 0;
  heap.counting = true;
}

HeapMeter::~HeapMeter() { heap.counting = false; }

std::int64_t HeapMeter::bytes() const { return heap.bytes; }

std::int64_t HeapMeter::peak_bytes() const { return heap.peak_bytes; }

std::int64_t HeapMeter::allocations() const { return heap.allocations; }

}  // namespace waitless::internal::bench

// The standard defines the array and nothrow forms in terms of these.

using waitless::internal::bench::counted;
using waitless::internal::bench::release;

void* operator new(std::size_t size) {
  return counted(std::malloc(std::max<std::size_t>(size, 1)));
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return counted(memalign(static_cast<std::size_t>(alignment), std::max<std::size_t>(size, 1)));
}
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { release(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  release(block);
}
