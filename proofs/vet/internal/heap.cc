#include "waitless/proofs/vet/internal/heap.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <new>
#include <string>
#include <utility>

#include "waitless/proofs/internal/run/mapping.h"

namespace waitless::internal::vetting {
namespace {

constexpr std::size_t heap_bytes = std::size_t{4} << 30U;

// It lies just before its block.
struct alignas(std::max_align_t) Header {
  std::size_t size;
};

struct Fence {
  RawAddress begin = 0;
  RawAddress end = 0;
  bool is_argument = false;
};

// It lives in a mapping of its own, where no trial looks for changes.
struct ChildHeap {
  Record* record = nullptr;
  Layout layout = Layout::ascending;
  RawAddress page = 0;
  RawAddress base = 0;
  RawAddress low = 0;  // What is free lies between these two.
  RawAddress high = 0;
  RawAddress real_usable_size = 0;
  bool tags_arguments = false;
  std::size_t fence_count = 0;
  std::array<Fence, 4000> fences;
};

ChildHeap* child_heap = nullptr;

RawAddress aligned_up(RawAddress address, RawAddress unit) { return (address + unit - 1) & -unit; }

bool is_ours(RawAddress block) { return block - child_heap->base < heap_bytes; }

Header& header_of(RawAddress block) { return *pointer_at<Header>(block - sizeof(Header)); }

const Fence* fence_around(RawAddress address) {
  const std::span fences(child_heap->fences.data(), child_heap->fence_count);
  const auto found = std::ranges::upper_bound(fences, address, {}, &Fence::end);
  return found != fences.end() && found->begin <= address ? &*found : nullptr;
}

RawAddress allocate_block(std::size_t alignment, std::size_t size) {
  ChildHeap& heap = *child_heap;
  alignment = std::bit_ceil(std::max(alignment, alignof(Header)));
  if (size > heap_bytes * 64) return 0;  // The real allocator would refuse it too.
  if (size + alignment + (2 * heap.page) > heap.high - heap.low)
    child_heap->record->end_with(Event::heap_full);
  RawAddress block = 0;
  if (heap.layout == Layout::descending) {
    block = (heap.high - std::max<std::size_t>(size, 1)) & -alignment;
    heap.high = block - sizeof(Header) - (block / 16 % 7 * 80);
  } else {
    block = aligned_up(heap.low + sizeof(Header), alignment);
    const RawAddress begin = std::exchange(heap.low, block + std::max<std::size_t>(size, 1));
    if (heap.layout == Layout::fenced && heap.fence_count < heap.fences.size()) {
      heap.low = aligned_up(heap.low, heap.page);
      heap.fences[heap.fence_count++] = {begin, heap.low, heap.tags_arguments};
    }
  }
  header_of(block).size = size;
  return block;
}

// A block from before the fork has the real allocator's header.
std::size_t size_of(RawAddress block) {
  using Measure = std::size_t (*)(RawAddress);
  return is_ours(block) ? header_of(block).size
                        : std::bit_cast<Measure>(child_heap->real_usable_size)(block);
}

void free_block(RawAddress block) {
  if (block == 0) return;
  constexpr std::size_t freed = ~std::size_t{0};
  const std::size_t size = size_of(block);
  if (size == freed) child_heap->record->end_with(Event::freed_use);
  std::fill_n(pointer_at<std::byte>(block), size, spoiled);
  if (!is_ours(block)) return;
  header_of(block).size = freed;
  if (const Fence* fence = fence_around(block))
    mprotect(pointer_at<std::byte>(fence->begin), fence->end - fence->begin, PROT_NONE);
}

RawAddress allocate_plain(std::size_t size) { return allocate_block(1, size); }

// Fresh pages are zero.
RawAddress allocate_zeroed(std::size_t count, std::size_t size) {
  std::size_t bytes = 0;
  return __builtin_mul_overflow(count, size, &bytes) ? 0 : allocate_plain(bytes);
}

RawAddress reallocate(RawAddress old, std::size_t size) {
  const RawAddress block = allocate_plain(size);
  if (old == 0 || block == 0) return block;
  std::copy_n(pointer_at<std::byte>(old), std::min(size, size_of(old)),
              pointer_at<std::byte>(block));
  free_block(old);
  return block;
}

int allocate_into(RawAddress* block, std::size_t alignment, std::size_t size) {
  *block = allocate_block(alignment, size);
  return *block == 0 ? ENOMEM : 0;
}

std::size_t usable_size(RawAddress block) { return block == 0 ? 0 : size_of(block); }

}  // namespace

std::byte* map_fresh(std::size_t bytes) {
  // It is never destroyed, and so never unmapped.
  alignas(Mapping) std::array<std::byte, sizeof(Mapping)> storage{};
  return (::new (storage.data()) Mapping(bytes))->begin();
}

void add_heap_replacements(std::map<std::string_view, RawAddress>& replacements) {
  const std::map<std::string_view, RawAddress> ours = {
      {"malloc", std::bit_cast<RawAddress>(&allocate_plain)},
      {"calloc", std::bit_cast<RawAddress>(&allocate_zeroed)},
      {"realloc", std::bit_cast<RawAddress>(&reallocate)},
      {"aligned_alloc", std::bit_cast<RawAddress>(&allocate_block)},
      {"memalign", std::bit_cast<RawAddress>(&allocate_block)},
      {"posix_memalign", std::bit_cast<RawAddress>(&allocate_into)},
      {"malloc_usable_size", std::bit_cast<RawAddress>(&usable_size)},
      {"free", std::bit_cast<RawAddress>(&free_block)}};
  for (const auto& [name, replacement] : ours) {
    const std::string text(name);
    if (find_function(text.c_str()) == 0 || is_own_function(text.c_str())) return;
  }
  replacements.insert(ours.begin(), ours.end());
}

void open_heap(Layout layout, Record& record) {
  const auto base = std::bit_cast<RawAddress>(map_fresh(heap_bytes));
  child_heap = ::new (map_fresh(sizeof(ChildHeap))) ChildHeap;
  child_heap->record = &record;
  child_heap->layout = layout;
  child_heap->page = static_cast<RawAddress>(getpagesize());
  child_heap->base = child_heap->low = base;
  child_heap->high = base + heap_bytes;
  child_heap->real_usable_size = find_function("malloc_usable_size");
}

bool heap_works() {
  char* volatile byte = new char;  // Volatile, since the compiler may drop the pair.
  const bool works = is_ours(std::bit_cast<RawAddress>(+byte));
  delete byte;
  return works;
}

std::span<std::byte> heap_in_use() {
  return {pointer_at<std::byte>(child_heap->base), child_heap->low - child_heap->base};
}

void tag_arguments(bool on) { child_heap->tags_arguments = on; }

Event explain_fault(RawAddress address) {
  const Fence* fence = fence_around(address);
  if (fence == nullptr) return Event::crash;
  return fence->is_argument ? Event::argument_use : Event::freed_use;
}

}  // namespace waitless::internal::vetting
