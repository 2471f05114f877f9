// One object's storage: counted, and recycled so that the steady state allocates nothing.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_STORAGE_HEAP_H_
#define WAITLESS_UNIVERSAL_INTERNAL_STORAGE_HEAP_H_

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <utility>

#include "waitless/registers/memory.h"

namespace waitless::internal {

template <MemoryPolicy Memory, Storable Value>
using Atomic = typename Memory::template Atomic<Value>;
template <MemoryPolicy Memory, Storable Value>
using Plain = typename Memory::template Plain<Value>;

// For statistics and advice, which order nothing and so have no partner.
inline constexpr std::memory_order advisory = std::memory_order_relaxed;

inline constexpr std::size_t cache_line = 64;

constexpr std::size_t round_up(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

// The object that lives at an address.
template <Storable Value>
Value* object_at(std::byte* address) {
  return std::launder(reinterpret_cast<Value*>(address));
}

// Ends an object's life, and gives the storage that it leaves.
template <Storable Value>
std::byte* vacate(Value* object) noexcept {
  std::destroy_at(object);
  return reinterpret_cast<std::byte*>(object);
}

template <MemoryPolicy Memory>
class Heap {
 public:
  std::byte* allocate(std::size_t bytes, std::size_t alignment) {
    std::byte* block = Memory::allocate(bytes, alignment);
    bytes_.fetch_add(bytes, advisory);
    return block;
  }

  void deallocate(std::byte* block, std::size_t bytes, std::size_t alignment) noexcept {
    bytes_.fetch_sub(bytes, advisory);
    Memory::deallocate(block, bytes, alignment);
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_.load(advisory); }

 private:
  Atomic<Memory, std::size_t> bytes_{0};
};

// Hands out blocks of whole cache lines, and keeps up to `spares` that came back. Spares are used
// before anything is allocated, so they do not raise the peak.
template <MemoryPolicy Memory>
class Recycler {
 public:
  static constexpr std::size_t max_spares = Memory::simulated ? 4 : 32;

  Recycler(Heap<Memory>& heap, std::size_t alignment, std::size_t spares)
      : heap_(heap),
        alignment_(std::max(alignment, cache_line)),
        spots_(all_spots_.data(), std::min(spares, max_spares)) {}
  Recycler(const Recycler&) = delete;
  Recycler& operator=(const Recycler&) = delete;

  ~Recycler() { free_spares(); }

  void free_spares() noexcept {
    for (auto& spot : spots_) {
      if (Spare* spare = take_from(spot)) free(spare);
    }
  }

  std::byte* take(std::size_t bytes) {
    bytes = padded(bytes);
    for (auto& spot : spots_) {
      Spare* spare = take_from(spot);
      if (spare == nullptr) continue;
      if (spare->read() == bytes) return vacate(spare);
      free(spare);
    }
    return heap_.allocate(bytes, alignment_);
  }

  void give_back(std::byte* block, std::size_t bytes) noexcept {
    auto* spare = ::new (block) Spare(std::in_place, padded(bytes));
    for (auto& spot : spots_) {
      Spare* none = nullptr;
      if (spot.compare_exchange_strong(none, spare)) return;
    }
    free(spare);
  }

 private:
  using Spare = Plain<Memory, std::size_t>;  // A spare block holds its own size.

  static Spare* take_from(Atomic<Memory, Spare*>& spot) {
    return spot.load(advisory) == nullptr ? nullptr : spot.exchange(nullptr);
  }

  static std::size_t padded(std::size_t bytes) {
    return round_up(std::max(bytes, sizeof(Spare)), cache_line);
  }

  void free(Spare* spare) noexcept {
    const std::size_t bytes = spare->read();
    heap_.deallocate(vacate(spare), bytes, alignment_);
  }

  Heap<Memory>& heap_;
  const std::size_t alignment_;
  std::array<Atomic<Memory, Spare*>, max_spares> all_spots_{};
  const std::span<Atomic<Memory, Spare*>> spots_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_STORAGE_HEAP_H_
