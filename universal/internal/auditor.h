// detect_divergence: compares a seat's replica with the checkpoint, at the same position.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_AUDITOR_H_
#define WAITLESS_UNIVERSAL_INTERNAL_AUDITOR_H_

#include <cstdint>
#include <exception>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/follower.h"
#include "waitless/universal/internal/keeper.h"
#include "waitless/universal/internal/shared.h"

namespace waitless::internal {

template <Sequential T, MemoryPolicy Memory>
class Auditor {
 public:
  Auditor(Shared<T, Memory>& shared, Seat<T, Memory>& seat) : shared_(shared), seat_(seat) {}

  // Checks what this replica makes of other threads' updates, which it runs later and elsewhere.
  [[gnu::noinline]] void audit() {
    if (shared_.diverged.load() == 0) compare();
    if (const std::uint64_t diverged = shared_.diverged.load()) throw Diverged(diverged - 1);
  }

  // The replica that ran the update becomes the checkpoint, and the old checkpoint runs it again.
  [[gnu::noinline]] void audit_own_update() {
    Keeper(shared_, seat_).exchange();
    audit();
  }

 private:
  void compare() {
    const Ref<Replica<T, Memory>> checkpoint = shared_.root.pin();
    const Place<T, Memory>& place = checkpoint->place();
    Follower follower(shared_, seat_);
    if (!follower.can_replay_into(*checkpoint) || seat_.place().position() > place.position() ||
        !keeps_replica(follower.advance(*place.segment, place.offset, Entry()))) {
      return;
    }
    bool differ = false;
    const Ending outcome = attempt(
        [&] { differ = shared_.comparison.differ(seat_.replica().state(), checkpoint->state()); });
    if (outcome.error && !outcome.out_of_memory) std::rethrow_exception(outcome.error);
    std::uint64_t none = 0;
    if (differ) shared_.diverged.compare_exchange_strong(none, place.position() + 1);
  }

  Shared<T, Memory>& shared_;
  Seat<T, Memory>& seat_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_AUDITOR_H_
