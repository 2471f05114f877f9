// The steps of winning a slot that are the same for every type of update.
//
// A thread proposes only for the slot that its replica is about to run. So a decided slot shows
// that every earlier one is settled, and a winner runs its update with nothing in between.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_PROPOSER_H_
#define WAITLESS_UNIVERSAL_INTERNAL_PROPOSER_H_

#include <chrono>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/failure.h"
#include "waitless/universal/internal/follower.h"
#include "waitless/universal/internal/keeper.h"
#include "waitless/universal/internal/replayer.h"
#include "waitless/universal/internal/scope_exit.h"
#include "waitless/universal/internal/shared.h"

namespace waitless::internal {

template <Sequential T, MemoryPolicy Memory>
class Proposer {
 public:
  Proposer(Shared<T, Memory>& shared, Seat<T, Memory>& seat) : shared_(shared), seat_(seat) {}

  // Whether the caller, whose replica has just been current, may propose its own update at once.
  [[nodiscard]] bool is_ready() const {
    return !seat_.place().is_last_slot() && !shared_.announcements.any();
  }

  // One round of getting ready: catches up, and then ends the segment or helps, if either is due.
  [[gnu::noinline]] bool get_ready() {
    if (!reach_open_slot(nullptr)) return false;
    if (!shared_.announcements.any()) return true;
    auto oldest = shared_.announcements.oldest();
    if (!oldest.request) return true;
    help(oldest);
    make_way_for(oldest);
    return false;
  }

  // The arena has no room. False if the segment holds no update yet: ending it would be no
  // progress.
  bool seal_early() {
    if (seat_.place().offset == 0) return false;
    seat_.place().propose(Entry(Entry::Kind::seal));
    return true;
  }

  // After a lost slot. True if the fast path has had its chance.
  [[gnu::noinline]] bool note_loss() {
    if (has_stood_aside_) return true;
    if (++losses_ >= shared_.tuning.patient_losses || seat_.belongings.read().rival_was_busy)
      stand_aside();
    return false;
  }

  // The slow path. Returns with the replica about to run the request, or throws.
  [[gnu::noinline]] void place(Request<T, Memory>& request) {
    shared_.announcements.post(seat_, request);
    ScopeExit cancelled([&] { conclude(request); });
    const Ending waiting = attempt([&] { propose_until_answered(request); });
    cancelled.dismiss();
    const Ref<Replica<T, Memory>> receipt = conclude(request);
    if (!receipt) report(waiting, /*took_effect=*/false);

    Segment<T, Memory>& segment = *receipt->place().segment;
    std::uint32_t offset = receipt->place().offset;
    while (segment.at(offset) != request.entry()) ++offset;
    const Ending reaching = attempt([&] { Follower(shared_, seat_).reach(*receipt, offset); });
    if (reaching.error) {
      report(reaching, Replayer(shared_, seat_).judge_failure(segment, offset) == Verdict::stands);
    }
  }

 private:
  using Announced = typename Announcements<T, Memory>::Announced;

  static constexpr Duration max_way = std::chrono::microseconds(100);

  // True if the replica is at a slot that can take an update. If not, the log has moved forward.
  bool reach_open_slot(const Request<T, Memory>* own) {
    Follower(shared_, seat_).catch_up(own);
    if (own != nullptr && !own->is_pending()) return false;
    const Place<T, Memory>& place = seat_.place();
    if (place.is_last_slot()) place.propose(Entry(Entry::Kind::seal));
    if (!place.next().is_seal()) return true;
    Keeper(shared_, seat_).open_next_segment();
    return false;
  }

  void propose_until_answered(Request<T, Memory>& request) {
    if (shared_.announcements.enabled()) {
      shared_.pacer.wait(shared_.tuning.aside_interval, [&] { return !request.is_pending(); });
    }
    while (request.is_pending()) {
      if (!reach_open_slot(&request)) continue;
      if (shared_.announcements.enabled()) {
        if (auto oldest = shared_.announcements.oldest(); oldest.request) help(oldest);
      } else if (auto mine = Ref<Request<T, Memory>>::share(request); !propose(mine)) {
        shared_.pacer.wait(shared_.tuning.aside_interval, [] { return false; });
      }
    }
  }

  // The winner's reference goes to the segment.
  bool propose(Ref<Request<T, Memory>>& request) {
    const bool won = seat_.place().propose(request->entry());
    if (won) request.give_away();
    return won;
  }

  void help(Announced& announced) {
    if (propose(announced.request) && announced.seat != &seat_) seat_.helps.add_one();
  }

  // Ends the announcement, and gives the receipt, or nothing if the request could be withdrawn.
  Ref<Replica<T, Memory>> conclude(Request<T, Memory>& request) {
    const bool withdrawn = request.is_pending() && request.withdraw();
    if (withdrawn) shared_.announcements.answered();
    Announcements<T, Memory>::erase(seat_);
    if (withdrawn) return {};
    return Ref<Replica<T, Memory>>::adopt(shared_.replicas[request.receipt()]);
  }

  // The thread that was helped has waited its turn, so it now gets a run of its own.
  void make_way_for(const Announced& helped) {
    if (std::exchange(has_made_way_, true)) return;
    Follower(shared_, seat_).catch_up();
    const std::uint64_t before = helped.updates;
    if (shared_.pacer.wait(max_way, [&] { return helped.seat->updates.value() != before; })) {
      stand_aside();
    }
  }

  // Threads that take turns slot by slot pay for moving cache lines at every update. So while a
  // rival keeps the log busy, this one only follows it, for a bounded time.
  void stand_aside() {
    has_stood_aside_ = true;
    if (!seat_.has_replica()) return;
    for (std::uint32_t look = 0; look < shared_.tuning.aside_looks; ++look) {
      const std::uint64_t before = seat_.place().position();
      shared_.pacer.wait(shared_.tuning.aside_interval, [] { return false; });
      Follower(shared_, seat_).catch_up();
      const bool is_busy = seat_.place().position() - before >= busy_updates;
      if (look == 0) seat_.belongings.modify().rival_was_busy = is_busy;
      if (!is_busy || seat_.place().next().is_seal()) return;
    }
  }

  static constexpr std::uint64_t busy_updates = 20;

  Shared<T, Memory>& shared_;
  Seat<T, Memory>& seat_;
  std::uint32_t losses_ = 0;
  bool has_stood_aside_ = false;
  bool has_made_way_ = false;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_PROPOSER_H_
