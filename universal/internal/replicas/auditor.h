// detect_divergence: compares the caller's replica with the checkpoint, at the same position.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_AUDITOR_H_
#define WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_AUDITOR_H_

#include <cstdint>
#include <exception>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/call.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/log/entry.h"
#include "waitless/universal/internal/replicas/catch_up.h"
#include "waitless/universal/internal/replicas/checkpointer.h"

namespace waitless::internal {

template <Wrappable T, MemoryPolicy Memory>
class Auditor {
 public:
  explicit Auditor(Call<T, Memory>& call) : call_(call), shared_(call.shared), slot_(call.slot()) {}

  // Checks what this replica makes of other threads' updates, which it runs later and elsewhere.
  [[gnu::noinline]] void audit() {
    if (shared_.diverged.load(advisory) == 0) compare();
    shared_.refuse_if_diverged();
  }

  // The replica that ran the update becomes the checkpoint, and the old checkpoint runs it again.
  [[gnu::noinline]] void audit_own_update() {
    if (!shared_.publishes) Checkpointer(call_).exchange();
    audit();
  }

 private:
  void compare() {
    const Ref<Replica<T, Memory>> checkpoint = shared_.root.pin();
    const Place<T, Memory>& place = checkpoint->place();
    CatchUp catch_up(call_);
    if (!catch_up.can_replay_into(*checkpoint) || slot_.place().position() > place.position() ||
        !keeps_replica(catch_up.advance(*place.segment, place.offset, Entry()))) {
      return;
    }
    bool differ = false;
    const Ending outcome = attempt(
        [&] { differ = shared_.comparison.differ(slot_.replica().state(), checkpoint->state()); });
    if (outcome.error && !outcome.out_of_memory) std::rethrow_exception(outcome.error);
    std::uint64_t none = 0;
    if (differ) shared_.diverged.compare_exchange_strong(none, place.position() + 1);
  }

  Call<T, Memory>& call_;
  Shared<T, Memory>& shared_;
  ReplicaSlot<T, Memory>& slot_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_AUDITOR_H_
