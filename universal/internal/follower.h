// Brings a seat's replica up to date in a bounded number of steps: by replay if it is in the
// current segment or the one before, and otherwise from a copy of the checkpoint.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_FOLLOWER_H_
#define WAITLESS_UNIVERSAL_INTERNAL_FOLLOWER_H_

#include <cstdint>
#include <new>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/handover.h"
#include "waitless/universal/internal/replayer.h"
#include "waitless/universal/internal/shared.h"

namespace waitless::internal {

template <Sequential T, MemoryPolicy Memory>
class Follower {
 public:
  using Checkpoint = Replica<T, Memory>;

  Follower(Shared<T, Memory>& shared, Seat<T, Memory>& seat) : shared_(shared), seat_(seat) {}

  // Whether the replica's next slot is undecided, which makes it the present state of the object.
  [[nodiscard, gnu::always_inline]] bool is_current() const {
    // If there is news, its slot and its record then cross from the other core together.
    __builtin_prefetch(seat_.belongings.read().rivals_next_cell);
    return seat_.has_replica() && seat_.place().next().is_empty();
  }

  // Gives the seat, with its bookmark on an undecided slot, if its replica lacks at most a few
  // updates; or null. Handing the seat back spares the likely way a register.
  [[gnu::always_inline]] static Seat<T, Memory>* if_nearly_current(Shared<T, Memory>& shared,
                                                                   Seat<T, Memory>& seat) {
    __builtin_prefetch(seat.belongings.read().rivals_next_cell);
    if (seat.belongings.read().bookmark.is_open()) [[likely]]
      return &seat;
    return take_short_way(shared, seat);
  }

  // Puts the bookmark on the replica's next slot.
  void mark() {
    const Place<T, Memory>& place = seat_.place();
    const Segment<T, Memory>& segment = *place.segment;
    auto& belongings = seat_.belongings.modify();
    const std::uint32_t end = shared_.tuning.fast_rounds == 0 ? 0 : segment.shape().slots - 1;
    belongings.bookmark = {segment.slot(place.offset), segment.slot(end), segment.cell(0)};
    if (belongings.cells.segment != place.number()) belongings.cells = {};
  }

  // Whether the replica's segment holds an update at that position.
  [[nodiscard]] bool sees_update_at(std::uint64_t position) const {
    if (!seat_.has_replica()) return false;
    const Segment<T, Memory>& segment = *seat_.place().segment;
    const std::uint64_t offset = position - segment.shape().base;
    return offset < segment.shape().slots &&
           segment.at(static_cast<std::uint32_t>(offset)).is_update();
  }

  // For a position that is not beyond one at which it sees an update.
  void replay_to(std::uint64_t position) {
    const Place<T, Memory>& place = seat_.place();
    if (position <= place.position()) return;
    replay(static_cast<std::uint32_t>(position - place.segment->shape().base), Entry());
  }

  // Leaves the replica in a state that the object had at some moment during this call. With a
  // request of the caller's own, it never passes that, and gives up once that is no longer pending.
  [[gnu::noinline]] void catch_up(const Request<T, Memory>* request = nullptr) {
    const Entry own = request == nullptr ? Entry() : request->entry();
    if (request == nullptr) Handover(shared_, seat_).seek();
    if (seat_.has_replica() && seat_.place().number() >= shared_.newest_segment.load(advisory)) {
      const Place<T, Memory>& place = seat_.place();
      const Replayed end = replay(place.segment->tail(place.offset), own);
      if (keeps_replica(end) && !place.next().is_seal()) return;
    }

    // First without holding the pin, which would keep the checkpoint from being reused.
    Ref<Checkpoint> checkpoint = shared_.root.pin();
    if (request != nullptr && !request->is_pending()) return;
    if (!is_worth_replaying(*checkpoint)) copy(*checkpoint);
    const Place<T, Memory> start = checkpoint->place().share();
    checkpoint.reset();
    if (keeps_replica(advance(*start.segment, start.segment->tail(start.offset), own))) return;

    checkpoint = shared_.root.pin();
    if (request != nullptr && !request->is_pending()) return;
    const Place<T, Memory>& place = checkpoint->place();
    rebuild(*checkpoint, place.segment->tail(place.offset), own);
  }

  // Brings the replica to `target` in the checkpoint's segment. Neither may be beyond it.
  void reach(const Checkpoint& checkpoint, std::uint32_t target) {
    if (is_worth_replaying(checkpoint) &&
        keeps_replica(advance(*checkpoint.place().segment, target, Entry()))) {
      return;
    }
    rebuild(checkpoint, target, Entry());
  }

  [[nodiscard]] bool can_replay_into(const Checkpoint& checkpoint) const {
    return seat_.has_replica() && seat_.place().number() + 1 >= checkpoint.place().number();
  }

  // Replays up to `target` in `segment`, which is the replica's own or the next.
  Replayed advance(Segment<T, Memory>& segment, std::uint32_t target, Entry own) {
    if (const Place<T, Memory>& place = seat_.place(); &*place.segment != &segment) {
      const Replayed end = replay(place.segment->tail(place.offset), own);
      if (end != Replayed::to_target) return end;
      seat_.move_into(segment);
    }
    return replay(target, own);
  }

 private:
  [[gnu::noinline]] static Seat<T, Memory>* take_short_way(Shared<T, Memory>& shared,
                                                           Seat<T, Memory>& seat) {
    constexpr std::uint32_t longest = 8;
    if (!seat.has_replica()) return nullptr;
    const Place<T, Memory>& place = seat.place();
    for (std::uint32_t target = place.offset; target - place.offset <= longest; ++target) {
      const Entry entry = place.segment->at(target);
      if (entry.is_seal()) break;
      if (!entry.is_empty()) continue;
      Follower follower(shared, seat);
      if (!keeps_replica(follower.replay(target, Entry()))) break;
      follower.mark();
      return &seat;
    }
    return nullptr;
  }

  Replayed replay(std::uint32_t target, Entry own) {
    return Replayer(shared_, seat_).replay(target, own);
  }

  [[nodiscard]] bool is_worth_replaying(const Checkpoint& checkpoint) const {
    if (!can_replay_into(checkpoint)) return false;
    const std::uint64_t mine = seat_.place().position();
    const std::uint64_t theirs = checkpoint.place().position();
    return mine >= theirs || !shared_.pacer.prefers_copy(theirs - mine);
  }

  // The target is fixed, and each further round skips one more annulled update on the way to it.
  void rebuild(const Checkpoint& checkpoint, std::uint32_t target, Entry own) {
    Replayed end = Replayed::spoiled_by_annulled;
    while (end == Replayed::spoiled_by_annulled) {
      copy(checkpoint);
      end = replay(target, own);
    }
    if (end == Replayed::out_of_memory) throw std::bad_alloc();
  }

  void copy(const Checkpoint& checkpoint) {
    seat_.keep({});  // First, so that the old and the new never take memory together.
    Ref<Replica<T, Memory>> replica = shared_.replicas.take();
    shared_.pacer.time_copy(
        [&] { replica->fill(shared_.states, checkpoint.state(), checkpoint.place().share()); });
    seat_.keep(std::move(replica));
  }

  Shared<T, Memory>& shared_;
  Seat<T, Memory>& seat_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_FOLLOWER_H_
