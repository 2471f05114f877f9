// Slots stand in for thread registration: a caller holds one for the length of a call. There are as
// many as the most callers seen at once.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_THREADS_SLOT_TABLE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_THREADS_SLOT_TABLE_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/storage/table.h"

namespace waitless::internal {

// Whether a slot is taken.
template <MemoryPolicy Memory>
class Occupancy {
 public:
  bool try_set() { return !taken_.exchange(true); }

  // Release: pairs with the exchange in try_set().
  void clear() { taken_.store(false, std::memory_order_release); }

  [[nodiscard]] bool seems_set() const { return taken_.load(advisory); }

 private:
  Atomic<Memory, bool> taken_{false};
};

inline constexpr std::size_t default_max_threads = 1024;

inline std::uint32_t checked_slot_count(std::optional<std::size_t> wanted) {
  const std::size_t max_threads = wanted.value_or(default_max_threads);
  constexpr std::size_t limit = std::size_t{1} << 20U;
  if (max_threads == 0 || max_threads > limit) {
    throw std::invalid_argument("waitless: max_threads must be from 1 to " + std::to_string(limit) +
                                ", not " + std::to_string(max_threads));
  }
  return static_cast<std::uint32_t>(max_threads);
}

// A Slot has an Occupancy named `taken`.
template <Indexed Slot, MemoryPolicy Memory>
class SlotTable {
 public:
  SlotTable(Heap<Memory>& heap, std::optional<std::size_t> max_threads)
      : max_threads_(checked_slot_count(max_threads)), slots_(heap) {}

  [[nodiscard]] std::uint32_t size() const { return slots_.size(); }
  Slot& operator[](std::uint32_t index) const { return slots_[index]; }

  // While this is true, a newcomer may get a slot only by a search of its own.
  [[nodiscard]] bool is_searched() const { return searchers_.load() != 0; }

  // Takes that very slot, or returns null. The caller must hold no other.
  Slot* try_take(std::uint32_t index) {
    if (is_searched() || index >= size()) return nullptr;
    Slot& slot = slots_[index];
    return slot.taken.try_set() ? &slot : nullptr;
  }

  // Moir and Anderson's renaming: with k callers it ends within k slots, as long as newcomers do
  // not jump ahead of it. `reclaim` may win the caller a slot that is marked as taken.
  //
  // It first makes `hopeful_scans` without holding others back. Otherwise each search would make
  // the next caller search, and under load that would never end.
  template <std::predicate<const Slot&> Reclaim>
  [[gnu::noinline]] Slot& search(Reclaim reclaim, std::uint32_t hopeful_scans = 1) {
    for (; hopeful_scans > 0; --hopeful_scans) {
      for (std::uint32_t index = 0; index < size(); ++index) {
        Slot& slot = slots_[index];
        if (slot.taken.try_set() || reclaim(slot)) return slot;
      }
    }
    searchers_.fetch_add(1);
    const ScopeExit done([&] { searchers_.fetch_sub(1); });
    for (std::uint32_t index = 0; index < max_threads_; ++index) {
      Slot& slot = before_effect([&]() -> Slot& { return slots_.reach(index); });
      if (slot.taken.try_set() || reclaim(slot)) return slot;
    }
    throw before_effect([&] { return TooManyThreads(max_threads_); });
  }

 private:
  const std::uint32_t max_threads_;
  Atomic<Memory, std::uint32_t> searchers_{0};
  Table<Slot, Memory> slots_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_THREADS_SLOT_TABLE_H_
