// The steps of winning an entry of the log that are the same for every type of update.
//
// A thread proposes only for the entry that its replica is about to run. So a decided entry shows
// that every earlier one is settled, and a winner runs its update with nothing in between.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_LOG_PROPOSER_H_
#define WAITLESS_UNIVERSAL_INTERNAL_LOG_PROPOSER_H_

#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/round_policy.h"
#include "waitless/universal/internal/call.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/log/entry.h"
#include "waitless/universal/internal/replicas/catch_up.h"
#include "waitless/universal/internal/replicas/checkpointer.h"
#include "waitless/universal/internal/replicas/replayer.h"
#include "waitless/universal/internal/storage/scope_exit.h"

namespace waitless::internal {

template <Wrappable T, MemoryPolicy Memory>
class Proposer {
 public:
  Proposer(Call<T, Memory>& call, bool has_lost)
      : call_(call), shared_(call.shared), policy_(call, has_lost) {}

  // One round of getting ready: catches up, and then ends the segment or helps, if either is due.
  // True if the caller may now propose its own update.
  [[gnu::noinline]] bool get_ready(bool has_lost) {
    policy_.before_round(has_lost);
    if (!reach_open_entry(nullptr)) return false;
    Ref<Request<T, Memory>> due = shared_.announcements.due_at(slot().place().position());
    if (!due) return true;
    if (propose(std::move(due))) slot().helps.add_one();
    return false;
  }

  // The arena has no room. False if the segment holds no update yet: ending it would be no
  // progress.
  bool seal_early() {
    if (slot().place().offset == 0) return false;
    slot().place().propose(Entry(Entry::Kind::seal));
    return true;
  }

  // The slow path. Returns with the replica about to run the request, or throws.
  [[gnu::noinline]] void place(Request<T, Memory>& request) {
    shared_.announcements.post(slot(), request);
    ScopeExit cancelled([&] { conclude(request); });
    const Ending waiting = attempt([&] { propose_until_answered(request); });
    cancelled.dismiss();
    const Ref<Replica<T, Memory>> receipt = conclude(request);
    if (!receipt) report(waiting, /*took_effect=*/false);

    Segment<T, Memory>& segment = *receipt->place().segment;
    std::uint32_t offset = receipt->place().offset;
    while (segment.at(offset) != request.entry()) ++offset;
    const Ending reaching = attempt([&] { CatchUp(call_).reach(*receipt, offset); });
    if (reaching.error) {
      report(reaching, Replayer(shared_, slot()).judge_failure(segment, offset) == Verdict::stands);
    }
  }

 private:
  [[nodiscard]] ReplicaSlot<T, Memory>& slot() const { return call_.slot(); }

  // True if the replica is at an entry that can take an update. If not, the log has moved forward.
  bool reach_open_entry(const Request<T, Memory>* own) {
    CatchUp(call_).to_present(own);
    if (own != nullptr && !own->is_pending()) return false;
    const Place<T, Memory>& place = slot().place();
    if (place.is_last_entry()) place.propose(Entry(Entry::Kind::seal));
    if (!place.next().is_seal()) return true;
    Checkpointer(call_).open_next_segment();
    return false;
  }

  void propose_until_answered(Request<T, Memory>& request) {
    while (request.is_pending()) {
      if (!reach_open_entry(&request)) continue;
      Ref<Request<T, Memory>> due = shared_.announcements.due_at(slot().place().position());
      const bool is_own = !due || &*due == &request;
      if (!due) due = Ref<Request<T, Memory>>::share(request);
      if (propose(std::move(due)) && !is_own) slot().helps.add_one();
    }
  }

  // The winner's reference goes to the segment.
  bool propose(Ref<Request<T, Memory>> request) {
    if (!slot().place().propose(request->entry())) return false;  // Linearization point.
    request.give_away();
    return true;
  }

  // Ends the announcement, and gives the receipt, or nothing if the request could be withdrawn.
  Ref<Replica<T, Memory>> conclude(Request<T, Memory>& request) {
    const bool withdrawn = request.is_pending() && request.withdraw();
    if (withdrawn) shared_.announcements.answered();
    Announcements<T, Memory>::erase(slot());
    if (withdrawn) return {};
    return Ref<Replica<T, Memory>>::adopt(shared_.replicas[request.receipt()]);
  }

  Call<T, Memory>& call_;
  Shared<T, Memory>& shared_;
  RoundPolicy<T, Memory> policy_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_LOG_PROPOSER_H_
