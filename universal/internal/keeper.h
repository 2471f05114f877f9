// Moves the checkpoint forward. A seat does so by giving up its own replica, so publishing takes no
// copy. It then needs another: for a small object a copy, and for a large one the old checkpoint,
// which it catches up by replay.
//
// The job stays with one seat while that keeps up, so that both replicas stay in one core's cache.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_KEEPER_H_
#define WAITLESS_UNIVERSAL_INTERNAL_KEEPER_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/handover.h"
#include "waitless/universal/internal/replayer.h"
#include "waitless/universal/internal/shared.h"

namespace waitless::internal {

template <Sequential T, MemoryPolicy Memory>
class Keeper {
 public:
  Keeper(Shared<T, Memory>& shared, Seat<T, Memory>& seat) : shared_(shared), seat_(seat) {}

  // The replica is at its segment's seal. On return the root is in a later segment, and the seat
  // has some older replica or none. Of any two lost rounds for one rival, one moves the checkpoint
  // forward in this segment.
  [[gnu::noinline]] void open_next_segment() {
    const std::uint64_t number = seat_.place().number();
    const auto opened = [&] { return shared_.newest_segment.load(advisory) > number; };
    if (!has_the_job() &&
        shared_.pacer.wait(std::min(shared_.pacer.copy_time(), keeper_patience), opened)) {
      return;
    }
    const Shape shape =
        shared_.pacer.next_shape(seat_.place().segment->shape(), seat_.place().offset);
    Place<T, Memory> other{.segment = Segment<T, Memory>::open(shared_.log, shape)};
    for (;;) {
      Ref<Replica<T, Memory>> current = shared_.root.pin();
      if (current->place().number() != number) return;
      std::swap(seat_.replica().mutable_place(), other);
      if (publish(current)) return;
      std::swap(seat_.replica().mutable_place(), other);
    }
  }

  // Called at the end of a call that moved the replica. Strides keep each replay short.
  [[gnu::always_inline]] void review() {
    if (seat_.place().position() >= seat_.belongings.read().next_review) [[unlikely]]
      review_now(shared_, seat_);
  }

  // Makes the replica the checkpoint, if the present one is behind it and can be had in exchange.
  bool exchange() { return exchange_if_before(seat_.place().offset); }

 private:
  static constexpr Duration keeper_patience = std::chrono::microseconds(50);
  static constexpr std::uint32_t review_interval = 128;

  [[nodiscard]] bool has_the_job() const { return shared_.keeper.load(advisory) == seat_.index; }

  [[nodiscard]] bool reuses_checkpoints() const {
    return shared_.pacer.copies_are_slow() || shared_.comparison.enabled();
  }

  [[gnu::noinline]] static void review_now(Shared<T, Memory>& shared, Seat<T, Memory>& seat) {
    Keeper(shared, seat).review_at(seat.place().position());
  }

  void review_at(std::uint64_t position) {
    const Tuning& tuning = shared_.tuning;
    const bool keeps = shared_.pacer.copies_are_slow() && has_the_job();
    seat_.belongings.modify().next_review =
        position + (keeps ? tuning.stride : std::min(tuning.takeover_lag, review_interval));
    if (!shared_.pacer.copies_are_slow() || Handover(shared_, seat_).end_turn_if_due()) return;
    const std::uint32_t lag = keeps ? tuning.stride : tuning.takeover_lag;
    if (position >= shared_.checkpoint_position.load(advisory) + lag) advance_checkpoint();
  }

  // The replica stands in for the checkpoint while that catches up. They then change back, so that
  // calls stay on the one that is in the cache.
  void advance_checkpoint() {
    const std::uint32_t offset = seat_.place().offset;
    if (exchange() && seat_.has_replica() &&
        keeps_replica(Replayer(shared_, seat_).replay(offset, Entry()))) {
      exchange_if_before(offset + 1);
    }
  }

  bool exchange_if_before(std::uint32_t offset) {
    Ref<Replica<T, Memory>> current = shared_.root.pin();
    return current->place().number() == seat_.place().number() &&
           current->place().offset < offset && shared_.root.seems_unshared(*current) &&
           publish(current);
  }

  bool publish(Ref<Replica<T, Memory>>& current) {
    const std::uint64_t number = seat_.place().number();
    const std::uint64_t position = seat_.place().position();
    if (!shared_.root.replace(*current, seat_.belongings.modify().replica)) return false;
    if (number != current->place().number()) shared_.newest_segment.store(number, advisory);
    shared_.keeper.store(seat_.index, advisory);
    shared_.checkpoint_position.store(position, advisory);

    // Waiting for another thread's copy to end costs no more than making one. It also keeps two
    // threads from forcing each other to copy for ever.
    const auto is_free = [&] { return Root<T, Memory>::is_last_pin(*current); };
    if (!reuses_checkpoints() || !shared_.pacer.wait(shared_.pacer.copy_time(), is_free)) {
      current.reset();
    }
    seat_.keep(std::move(current));
    return true;
  }

  Shared<T, Memory>& shared_;
  Seat<T, Memory>& seat_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_KEEPER_H_
