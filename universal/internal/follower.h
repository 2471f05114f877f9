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

  // As is_current(), but it first runs a few updates if that is all it lacks.
  [[gnu::always_inline]] bool is_or_gets_current() {
    if (is_current()) [[likely]]
      return true;
    return Follower(*this).take_short_way();  // A copy, so that the likely way builds none.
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
  [[gnu::noinline]] bool take_short_way() {
    constexpr std::uint32_t longest = 8;
    if (!seat_.has_replica()) return false;
    const Place<T, Memory>& place = seat_.place();
    for (std::uint32_t target = place.offset; target - place.offset <= longest; ++target) {
      const Entry entry = place.segment->at(target);
      if (entry.is_empty()) return keeps_replica(replay(target, Entry()));
      if (entry.is_seal()) break;
    }
    return false;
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
