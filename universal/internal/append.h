// Puts an update in the log: a few tries at one CAS each, then the slow path.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_APPEND_H_
#define WAITLESS_UNIVERSAL_INTERNAL_APPEND_H_

#include <cstdint>
#include <memory>
#include <new>
#include <optional>
#include <type_traits>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/operation.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/proposer.h"
#include "waitless/universal/internal/record.h"
#include "waitless/universal/internal/shared.h"
#include "waitless/universal/internal/storage/scope_exit.h"

namespace waitless::internal {

template <Sequential T, OperationOn<T> Op, MemoryPolicy Memory>
  requires FitsRecord<Op, T, Memory>
class Append {
 public:
  // Each returns the operation as the log holds it, or an exact copy, with the seat's replica about
  // to run it.

  // For a replica that has just been current. Null if something else comes first, or if the slot is
  // lost, which sets `has_lost`.
  [[gnu::always_inline]] static const Op* try_once(Shared<T, Memory>& shared, Seat<T, Memory>& seat,
                                                   std::optional<Op>& operation, bool& has_lost) {
    if constexpr (std::is_nothrow_move_constructible_v<Op>) {
      const Bookmark<Memory>& bookmark = seat.belongings.read().bookmark;
      if (bookmark.slot < bookmark.end && !shared.announcements.any()) [[likely]]
        return try_slot(shared, seat, operation, has_lost);
    }
    return nullptr;
  }

  // Throws OutOfMemory or CopyFailed.
  [[gnu::always_inline]] static const Op& run(Shared<T, Memory>& shared, Seat<T, Memory>& seat,
                                              std::optional<Op>& operation, bool has_lost) {
    const Op* stored = has_lost || Follower<T, Memory>::if_nearly_current(shared, seat) == nullptr
                           ? nullptr
                           : try_once(shared, seat, operation, has_lost);
    return stored != nullptr ? *stored : persist(shared, seat, operation, has_lost);
  }

 private:
  using Stored = RecordOf<T, Op, Memory>;

  static constexpr std::size_t cell_bytes = Segment<T, Memory>::cell_bytes;
  static constexpr auto cells =
      static_cast<std::uint32_t>(round_up(sizeof(Stored), cell_bytes) / cell_bytes);
  static constexpr Entry::Kind kind = std::is_trivially_destructible_v<Plain<Memory, Op>>
                                          ? Entry::Kind::trivial_record
                                          : Entry::Kind::owning_record;

  // The caller then runs its own copy, and need not wait to read the record back.
  static constexpr bool is_copied = std::is_trivially_copy_constructible_v<Op>;

  [[gnu::always_inline]] static bool has_room(Seat<T, Memory>& seat) {
    Allotment& allotment = seat.belongings.modify().cells;
    if (allotment.next + cells <= allotment.end) [[likely]]
      return true;
    return seat.place().segment->allot(allotment, cells);
  }

  // Null if the arena has no room, or if the slot is lost, which sets `has_lost`.
  [[gnu::always_inline]] static const Op* try_slot(Shared<T, Memory>& shared, Seat<T, Memory>& seat,
                                                   std::optional<Op>& operation, bool& has_lost) {
    const Op* stored = nullptr;
    if (const Entry entry = shared.shorthands.entry_for(*operation); !entry.is_empty()) {
      if (seat.belongings.modify().bookmark.propose(entry)) [[likely]]
        stored = &*operation;
    } else if (has_room(seat)) [[likely]] {
      stored = try_with_record(seat, operation);
    } else {
      return nullptr;
    }
    if (stored == nullptr) [[unlikely]]
      has_lost = true;
    return stored;
  }

  // On a loss the operation goes back where it came from, and its cells are used again.
  [[gnu::always_inline]] static const Op* try_with_record(Seat<T, Memory>& seat,
                                                          std::optional<Op>& operation) {
    Allotment& allotment = seat.belongings.modify().cells;
    Bookmark<Memory>& bookmark = seat.belongings.modify().bookmark;
    const std::uint32_t index = allotment.next;
    std::byte* cell = bookmark.arena + (index * cell_bytes);
    // A rival may have both lines, and they should come back together.
    prefetch_to_write(cell);
    prefetch_to_write(bookmark.slot);
    using Given = std::conditional_t<is_copied, const Op&, Op&&>;
    auto* record = ::new (cell) Stored(static_cast<Given>(*operation));
    if (bookmark.propose(Entry(kind, index))) [[likely]] {
      allotment.next = index + cells;
      return is_copied ? &*operation : &record->operation();
    }
    const ScopeExit discard([&] { std::destroy_at(record); });
    if constexpr (!is_copied) operation.emplace(record->take_back());
    return nullptr;
  }

  [[gnu::noinline]] static const Op& persist(Shared<T, Memory>& shared, Seat<T, Memory>& seat,
                                             std::optional<Op>& operation, bool has_lost) {
    Proposer proposer(shared, seat);
    const Op* stored = nullptr;
    Ref<Request<T, Memory>> request;
    const Ending outcome = attempt([&] {
      if (has_lost) proposer.note_loss();
      stored = try_rounds(proposer, shared, seat, operation);
      if (stored != nullptr) return;
      request = shared.log.requests.take();
      stored = &request->fill(std::move(*operation));
    });
    if (outcome.error) report(outcome, /*took_effect=*/false);
    if (request) proposer.place(*request);
    return *stored;
  }

  static const Op* try_rounds(Proposer<T, Memory>& proposer, Shared<T, Memory>& shared,
                              Seat<T, Memory>& seat, std::optional<Op>& operation) {
    for (std::uint32_t round = 0; round < shared.tuning.fast_rounds && !proposer.is_overdue();
         ++round) {
      if (!proposer.get_ready()) continue;
      Follower(shared, seat).mark();
      bool has_lost = false;
      if (const Op* stored = try_slot(shared, seat, operation, has_lost)) return stored;
      if (has_lost) {
        proposer.note_loss();
      } else if (!proposer.seal_early()) {
        break;
      }
    }
    return nullptr;
  }
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_APPEND_H_
