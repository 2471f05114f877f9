// Seats stand in for thread registration: a caller holds one for the length of a call. There are as
// many as the most callers seen at once.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SEATING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SEATING_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/failure.h"
#include "waitless/universal/internal/heap.h"
#include "waitless/universal/internal/scope_exit.h"
#include "waitless/universal/internal/table.h"

namespace waitless::internal {

// Whether a seat is taken.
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

inline std::uint32_t checked_seat_count(std::optional<std::size_t> wanted) {
  const std::size_t max_threads = wanted.value_or(default_max_threads);
  constexpr std::size_t limit = std::size_t{1} << 20U;
  if (max_threads == 0 || max_threads > limit) {
    throw std::invalid_argument("waitless: max_threads must be from 1 to " + std::to_string(limit) +
                                ", not " + std::to_string(max_threads));
  }
  return static_cast<std::uint32_t>(max_threads);
}

// A Seat has an Occupancy named `taken`.
template <Indexed Seat, MemoryPolicy Memory>
class Seating {
 public:
  Seating(Heap<Memory>& heap, std::optional<std::size_t> max_threads)
      : max_threads_(checked_seat_count(max_threads)), seats_(heap) {}

  [[nodiscard]] std::uint32_t size() const { return seats_.size(); }
  Seat& operator[](std::uint32_t index) const { return seats_[index]; }

  // While this is true, a newcomer may get a seat only by a search of its own.
  [[nodiscard]] bool is_searched() const { return searchers_.load() != 0; }

  // Takes that very seat, or returns null. The caller must hold no other.
  Seat* try_take(std::uint32_t index) {
    if (is_searched() || index >= size()) return nullptr;
    Seat& seat = seats_[index];
    return seat.taken.try_set() ? &seat : nullptr;
  }

  // Moir and Anderson's renaming: with k callers it ends within k seats, as long as newcomers do
  // not jump ahead of it. `reclaim` may win the caller a seat that is marked as taken.
  //
  // It first makes `hopeful_scans` without holding others back. Otherwise each search would make
  // the next caller search, and under load that would never end.
  template <std::predicate<const Seat&> Reclaim>
  [[gnu::noinline]] Seat& search(Reclaim reclaim, std::uint32_t hopeful_scans = 1) {
    for (; hopeful_scans > 0; --hopeful_scans) {
      for (std::uint32_t index = 0; index < size(); ++index) {
        Seat& seat = seats_[index];
        if (seat.taken.try_set() || reclaim(seat)) return seat;
      }
    }
    searchers_.fetch_add(1);
    const ScopeExit done([&] { searchers_.fetch_sub(1); });
    for (std::uint32_t index = 0; index < max_threads_; ++index) {
      Seat& seat = before_effect([&]() -> Seat& { return seats_.reach(index); });
      if (seat.taken.try_set() || reclaim(seat)) return seat;
    }
    throw before_effect([&] { return TooManyThreads(max_threads_); });
  }

 private:
  const std::uint32_t max_threads_;
  Atomic<Memory, std::uint32_t> searchers_{0};
  Table<Seat, Memory> seats_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SEATING_H_
