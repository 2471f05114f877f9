// What a caller holds for the length of a call: above all, the replica that the last holder left.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SEAT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SEAT_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/replica.h"
#include "waitless/universal/internal/segment.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/ref.h"
#include "waitless/universal/internal/threads/slot_table.h"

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

// A short cut to a slot of the replica's segment that is not beyond the replica, or to none. So if
// that slot is undecided, the replica is current.
template <MemoryPolicy Memory>
struct Bookmark {
  [[nodiscard]] bool is_open() const {
    return slot != nullptr && Entry(slot->decision()).is_empty();
  }

  // For the replica's next slot. A winner must run its update or destroy the replica.
  [[gnu::always_inline]] bool propose(Entry entry) {
    Slot<Memory>* const wanted = slot;
    if (!wanted->win(entry.word())) [[unlikely]]  // Linearization point.
      return false;
    slot = wanted + 1;
    return true;
  }

  Slot<Memory>* slot = nullptr;
  const Slot<Memory>* end = nullptr;  // The fast path may propose for the slots before this.
  std::byte* arena = nullptr;
};

template <Sequential T, MemoryPolicy Memory>
struct alignas(cache_line) Seat {
  struct Belongings {
    Ref<Replica<T, Memory>> replica;
    Plain<Memory, T>* state = nullptr;  // The replica's, one load nearer.
    Bookmark<Memory> bookmark;
    Allotment cells;
    std::uint64_t next_review = 0;  // The position at which to think about a checkpoint again.
    std::chrono::nanoseconds turn_ends{0};
    const std::byte* rivals_next_cell = nullptr;  // A guess, which is only prefetched.
    std::chrono::nanoseconds busy_until = std::chrono::nanoseconds::min();  // See aside.h.
    std::uintptr_t regular = 0;  // The thread that held the seat when last sampled.
  };

  explicit Seat(std::uint32_t seat_index) : index(seat_index) {}

  void leave() { taken.clear(); }

  [[nodiscard]] bool has_replica() const { return static_cast<bool>(belongings.read().replica); }
  [[nodiscard]] Replica<T, Memory>& replica() const { return *belongings.read().replica; }
  [[nodiscard]] const T& state() const { return belongings.read().state->read(); }
  [[nodiscard]] T& mutable_state() const { return belongings.read().state->modify(); }
  [[nodiscard]] const Place<T, Memory>& place() const { return replica().place(); }

  // The replica must be at the seal of the segment before.
  void move_into(Segment<T, Memory>& segment) {
    segment_number.store(segment.shape().number, advisory);
    belongings.modify().bookmark = {};
    replica().mutable_place() = {.segment = Ref<Segment<T, Memory>>::share(segment)};
  }

  void keep(Ref<Replica<T, Memory>> next) {
    segment_number.store(next ? next->place().number() : 0, advisory);
    belongings.modify().bookmark = {};  // It may be beyond the next replica.
    belongings.modify().state = next ? &next->plain_state() : nullptr;
    belongings.modify().replica = std::move(next);
  }

  Occupancy<Memory> taken;
  Plain<Memory, bool> rival_was_busy;  // When its holder last stood aside.
  // Each update before this position is settled, or has just run to its end on this seat's replica.
  Atomic<Memory, std::uint64_t> passed{0};
  Tally<Memory> reads;
  Tally<Memory> updates;
  Plain<Memory, Belongings> belongings;

  // What other threads look at often has a line of its own.
  alignas(cache_line) const std::uint32_t index;
  Atomic<Memory, std::uint32_t> lent_through{0};  // The last such pass, plus one.
  Atomic<Memory, std::uint32_t> announcement{0};
  Atomic<Memory, std::uint64_t> segment_number{0};  // Of the replica, or 0. Advice only.
  Tally<Memory> helps;
  Tally<Memory> requests;  // Of its own, counted when the replica has reached them.
  // The number of calls when it was last seen to change, and when that was.
  Atomic<Memory, std::uint64_t> calls_seen{0};
  Atomic<Memory, std::chrono::nanoseconds::rep> calls_seen_at{0};
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SEAT_H_
