// Brings the caller's replica up to date in a bounded number of steps: by replay if it is in the
// current segment or the one before, and otherwise from a copy of the checkpoint.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_CATCH_UP_H_
#define WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_CATCH_UP_H_

#include <cstdint>
#include <new>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/slot_choice.h"
#include "waitless/universal/internal/advice/throttle.h"
#include "waitless/universal/internal/call.h"
#include "waitless/universal/internal/log/entry.h"
#include "waitless/universal/internal/replicas/replayer.h"
#include "waitless/universal/internal/replicas/spares.h"

namespace waitless::internal {

template <Wrappable T, MemoryPolicy Memory>
class CatchUp {
 public:
  using Checkpoint = Replica<T, Memory>;

  explicit CatchUp(Call<T, Memory>& call) : call_(call), shared_(call.shared) {}

  // Catches up if that is little work, and otherwise may take another slot. On return the caller
  // has a slot; true if its replica is current. The caller must have no request announced.
  bool or_change_slot() {
    const std::uint32_t near = shared_.tuning.near_lag;
    SlotChoice choice(call_);
    if (call_.guard.has_slot() && !slot().hints.is_awaited() &&
        (if_within(near) || if_within(choice.affordable_lag()))) {
      return true;
    }
    choice.choose();
    return if_within(near);
  }

  // Catches up if an undecided entry is at most `lag` updates away, and says whether it did.
  bool if_within(std::uint32_t lag) {
    if (!slot().has_replica()) return false;
    const Place<T, Memory>& place = slot().place();
    for (std::uint32_t target = place.offset; target - place.offset <= lag; ++target) {
      const Entry entry = place.segment->at(target);
      if (entry.is_seal()) break;
      if (entry.is_empty()) return keeps_replica(replay(target, Entry()));
    }
    return false;
  }

  // Replays what the replica's own segment has. True if that leaves the replica current.
  bool within_segment(Entry own = Entry()) {
    if (!slot().has_replica()) return false;
    const Place<T, Memory>& place = slot().place();
    return keeps_replica(replay(place.segment->tail(place.offset), own)) && !place.next().is_seal();
  }

  // Leaves the replica in a state that the object had at some moment during this call. With a
  // request of the caller's own, it never passes that, and gives up once that is no longer pending.
  [[gnu::noinline]] void to_present(const Request<T, Memory>* request = nullptr) {
    const Entry own = request == nullptr ? Entry() : request->entry();
    // A spare might be beyond the request.
    if (request == nullptr && shared_.publishes && !slot().has_replica()) Spares(call_).take();
    if (slot().has_replica() && !shared_.hints.is_past(slot().place().number()) &&
        within_segment(own)) {
      return;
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
    return slot().has_replica() && slot().place().number() + 1 >= checkpoint.place().number();
  }

  // Replays up to `target` in `segment`, which is the replica's own or the next.
  Replayed advance(Segment<T, Memory>& segment, std::uint32_t target, Entry own) {
    if (const Place<T, Memory>& place = slot().place(); &*place.segment != &segment) {
      const Replayed end = replay(place.segment->tail(place.offset), own);
      if (end != Replayed::to_target) return end;
      slot().move_into(segment);
    }
    return replay(target, own);
  }

 private:
  [[nodiscard]] ReplicaSlot<T, Memory>& slot() const { return call_.slot(); }

  Replayed replay(std::uint32_t target, Entry own) {
    return Replayer(shared_, slot()).replay(target, own);
  }

  [[nodiscard]] bool is_worth_replaying(const Checkpoint& checkpoint) const {
    if (!can_replay_into(checkpoint)) return false;
    const std::uint64_t mine = slot().place().position();
    const std::uint64_t theirs = checkpoint.place().position();
    return mine >= theirs || !shared_.copy_cost.prefers_copy(theirs - mine);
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
    slot().keep({});  // First, so that the old and the new never take memory together.
    Ref<Replica<T, Memory>> replica = shared_.replicas.take();
    Throttle(call_).ask_for_time(checkpoint.place().position());
    const auto build = [&] { return shared_.clone(checkpoint.state()); };
    shared_.copy_cost.measure(
        [&] { replica->fill(shared_.states, build, checkpoint.place().share()); });
    slot().keep(std::move(replica));
  }

  Call<T, Memory>& call_;
  Shared<T, Memory>& shared_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_CATCH_UP_H_
