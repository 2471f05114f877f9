// Seats stand in for thread registration. A caller holds one for the length of a call, and with it
// the replica that the seat's last holder left. There are as many as the most callers seen at once.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SEATS_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SEATS_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/heap.h"
#include "waitless/universal/internal/passes.h"
#include "waitless/universal/internal/ref.h"
#include "waitless/universal/internal/replica.h"
#include "waitless/universal/internal/scope_exit.h"
#include "waitless/universal/internal/segment.h"
#include "waitless/universal/internal/table.h"

namespace waitless::internal {

// A statistic that only the holder of a seat changes.
template <MemoryPolicy Memory>
class Tally {
 public:
  std::uint64_t add_one() {
    const std::uint64_t count = value() + 1;
    count_.store(count, advisory);
    return count;
  }

  [[nodiscard]] std::uint64_t value() const { return count_.load(advisory); }

 private:
  Atomic<Memory, std::uint64_t> count_{0};
};

template <Sequential T, MemoryPolicy Memory>
struct alignas(cache_line) Seat {
  struct Belongings {
    Ref<Replica<T, Memory>> replica;
    const Plain<Memory, T>* state = nullptr;  // The replica's, one load nearer.
    Allotment cells;
    std::uint64_t next_review = 0;  // The position at which to think about a checkpoint again.
    std::chrono::nanoseconds turn_ends{0};
    const std::byte* rivals_next_cell = nullptr;  // A guess, which is only prefetched.
    std::uintptr_t regular = 0;   // The thread that held the seat when last sampled.
    bool rival_was_busy = false;  // When its holder last stood aside.
    bool holds_stand_in = false;  // The replica is a checkpoint that it has taken in exchange.
  };

  explicit Seat(std::uint32_t seat_index) : index(seat_index) {}

  bool try_take() { return !taken.exchange(true); }

  // Release: pairs with the exchange in try_take().
  void leave() { taken.store(false, std::memory_order_release); }

  [[nodiscard]] bool has_replica() const { return static_cast<bool>(belongings.read().replica); }
  [[nodiscard]] Replica<T, Memory>& replica() const { return *belongings.read().replica; }
  [[nodiscard]] const T& state() const { return belongings.read().state->read(); }
  [[nodiscard]] const Place<T, Memory>& place() const { return replica().place(); }

  // The replica must be at the seal of the segment before.
  void move_into(Segment<T, Memory>& segment) {
    segment_number.store(segment.shape().number, advisory);
    replica().mutable_place() = {.segment = Ref<Segment<T, Memory>>::share(segment)};
  }

  void keep(Ref<Replica<T, Memory>> next) {
    segment_number.store(next ? next->place().number() : 0, advisory);
    belongings.modify().state = next ? &next->plain_state() : nullptr;
    belongings.modify().replica = std::move(next);
  }

  Atomic<Memory, bool> taken{false};
  // Each update before this position is settled, or has just run to its end on this seat's replica.
  Atomic<Memory, std::uint64_t> passed{0};
  Tally<Memory> reads;
  Tally<Memory> updates;
  Plain<Memory, Belongings> belongings;

  // What other threads look at often has a line of its own.
  alignas(cache_line) const std::uint32_t index;
  Atomic<Memory, std::uint32_t> lent_through{0};  // The last such pass, plus one.
  Atomic<Memory, std::uint64_t> announcement{0};
  Atomic<Memory, std::uint64_t> segment_number{0};  // Of the replica, or 0. Advice only.
  Tally<Memory> helps;
  // The number of calls when it was last seen to change, and when that was.
  Atomic<Memory, std::uint64_t> calls_seen{0};
  Atomic<Memory, std::chrono::nanoseconds::rep> calls_seen_at{0};
};

template <Sequential T, MemoryPolicy Memory>
class Seats {
 public:
  using OwnPass = Pass<Seat<T, Memory>, Memory>;

  Seats(Heap<Memory>& heap, std::size_t max_threads)
      : max_threads_(checked(max_threads)), seats_(heap) {}

  [[nodiscard]] std::uint32_t size() const { return seats_.size(); }
  Seat<T, Memory>& operator[](std::uint32_t index) const { return seats_[index]; }

  bool lend(Seat<T, Memory>& seat, Wallet& wallet) { return passes_.lend(seat, wallet); }

  // Enters the seat that is lent to the caller, and gives its pass; or null. As in try_take(), a
  // search is looked for first, so that the caller does not jump ahead of it.
  [[gnu::always_inline]] OwnPass* try_enter(const Wallet& wallet) {
    OwnPass* pass = passes_.find(wallet);
    if (pass == nullptr || pass->is_in_use() || searchers_.load() != 0) [[unlikely]]
      return nullptr;
    if (pass->enter()) [[likely]]
      return pass;
    pass->surrender();
    return nullptr;
  }

  // Takes that very seat if nobody is in it, even if it is lent. The caller must hold no other.
  bool try_vacant(Seat<T, Memory>& seat) {
    if (searchers_.load() != 0) return false;
    return seat.taken.load(advisory) ? passes_.recall(seat) : seat.try_take();
  }

  // Takes that very seat, or returns null. The caller must hold no other.
  Seat<T, Memory>* try_take(std::uint32_t index) {
    if (searchers_.load() != 0 || index >= size()) return nullptr;
    Seat<T, Memory>& seat = seats_[index];
    return seat.try_take() ? &seat : nullptr;
  }

  // Takes some seat, for choice the one with the newest replica.
  [[gnu::noinline]] Seat<T, Memory>& take_any() {
    if (const Seat<T, Memory>* best = newest_free()) {
      if (Seat<T, Memory>* seat = try_take(best->index)) return *seat;
    }
    return search_in_order();
  }

  [[nodiscard]] const Seat<T, Memory>* newest_free() const {
    const Seat<T, Memory>* best = nullptr;
    std::pair<std::uint64_t, std::uint64_t> best_age;
    for (std::uint32_t index = 0; index < size(); ++index) {
      const Seat<T, Memory>& seat = seats_[index];
      if (seat.taken.load(advisory)) continue;
      const std::pair age(seat.segment_number.load(advisory), seat.passed.load(advisory));
      if (best == nullptr || age > best_age) {
        best = &seat;
        best_age = age;
      }
    }
    return best;
  }

 private:
  static constexpr std::size_t max_threads_limit = std::size_t{1} << 20U;

  static std::uint32_t checked(std::size_t max_threads) {
    if (max_threads == 0 || max_threads > max_threads_limit) {
      throw std::invalid_argument("waitless: max_threads must be from 1 to " +
                                  std::to_string(max_threads_limit) + ", not " +
                                  std::to_string(max_threads));
    }
    return static_cast<std::uint32_t>(max_threads);
  }

  // With k callers, a search from 0 upward ends within k seats, provided that nobody jumps ahead of
  // it again and again. So while it lasts, `searchers_` sends all newcomers the same way.
  Seat<T, Memory>& search_in_order() {
    searchers_.fetch_add(1);
    const ScopeExit done([&] { searchers_.fetch_sub(1); });
    for (std::uint32_t index = 0; index < max_threads_; ++index) {
      Seat<T, Memory>& seat = seats_.reach(index);
      if (seat.try_take() || passes_.recall(seat)) return seat;
    }
    throw TooManyThreads(max_threads_);
  }

  const std::uint32_t max_threads_;
  Atomic<Memory, std::uint32_t> searchers_{0};
  Table<Seat<T, Memory>, Memory> seats_;
  Passes<Seat<T, Memory>, Memory> passes_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SEATS_H_
