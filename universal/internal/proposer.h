// The steps of winning a slot that are the same for every type of update.
//
// A thread proposes only for the slot that its replica is about to run. So a decided slot shows
// that every earlier one is settled, and a winner runs its update with nothing in between.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_PROPOSER_H_
#define WAITLESS_UNIVERSAL_INTERNAL_PROPOSER_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/aside.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/follower.h"
#include "waitless/universal/internal/keeper.h"
#include "waitless/universal/internal/replayer.h"
#include "waitless/universal/internal/shared.h"
#include "waitless/universal/internal/storage/scope_exit.h"

namespace waitless::internal {

template <Sequential T, MemoryPolicy Memory>
class Proposer {
 public:
  Proposer(Shared<T, Memory>& shared, Seat<T, Memory>& seat)
      : shared_(shared), seat_(seat), aside_(shared, seat) {}

  // Whether the fast path has had its chance.
  [[nodiscard]] bool is_overdue() const { return aside_.is_overdue(); }

  // One round of getting ready: catches up, and then ends the segment or helps, if either is due.
  [[gnu::noinline]] bool get_ready() {
    if (!reach_open_slot(nullptr)) return false;
    Announced due = shared_.announcements.due_at(seat_.place().position());
    if (!due.request) return true;
    if (!help(due)) {
      note_loss();
    } else if (due.wants_run) {
      make_way_for(due);
    }
    return false;
  }

  // The arena has no room. False if the segment holds no update yet: ending it would be no
  // progress.
  bool seal_early() {
    if (seat_.place().offset == 0) return false;
    seat_.place().propose(Entry(Entry::Kind::seal));
    return true;
  }

  // After a lost slot.
  [[gnu::noinline]] void note_loss() {
    aside_.begin_contest();
    if (++losses_ >= shared_.tuning.patient_losses || seat_.rival_was_busy.read())
      aside_.stand(Rival::warm);
  }

  // The slow path. Returns with the replica about to run the request, or throws.
  [[gnu::noinline]] void place(Request<T, Memory>& request) {
    const Duration posted = Memory::now();
    shared_.announcements.post(seat_, request, aside_.wants_run());
    ScopeExit cancelled([&] { conclude(request); });
    const Ending waiting = attempt([&] { propose_until_answered(request); });
    cancelled.dismiss();
    const Ref<Replica<T, Memory>> receipt = conclude(request);
    if (!receipt) report(waiting, /*took_effect=*/false);

    Segment<T, Memory>& segment = *receipt->place().segment;
    std::uint32_t offset = receipt->place().offset;
    while (segment.at(offset) != request.entry()) ++offset;
    const Ending reaching = attempt([&] { Follower(shared_, seat_).reach(*receipt, offset); });
    seat_.requests.add_one();
    aside_.end_contest(Memory::now() - posted);
    if (reaching.error) {
      report(reaching, Replayer(shared_, seat_).judge_failure(segment, offset) == Verdict::stands);
    }
  }

 private:
  using Announced = typename Announcements<T, Memory>::Announced;

  static constexpr Duration way = std::chrono::microseconds(100);
  static constexpr int max_ways = 16;
  static constexpr std::uint32_t max_backoff = 64;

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
    // Whoever has the log now will get to the request sooner than its owner could.
    std::uint32_t backoff = 1;
    const auto await_help = [&] {
      const std::uint32_t intervals = std::max(shared_.announcements.count(), backoff);
      shared_.pacer.wait(shared_.tuning.aside_interval * intervals,
                         [&] { return !request.is_pending(); });
      backoff = std::min(backoff * 2, max_backoff);
    };
    if (shared_.announcements.enabled()) await_help();
    while (request.is_pending()) {
      if (!reach_open_slot(&request)) continue;
      Announced due = shared_.announcements.due_at(seat_.place().position());
      if (!due.request) due = {.request = Ref<Request<T, Memory>>::share(request), .seat = &seat_};
      if (!help(due)) await_help();
    }
  }

  // The winner's reference goes to the segment.
  bool help(Announced& announced) {
    if (!seat_.place().propose(announced.request->entry())) return false;
    announced.request.give_away();
    if (announced.seat != &seat_) seat_.helps.add_one();
    return true;
  }

  // Ends the announcement, and gives the receipt, or nothing if the request could be withdrawn.
  Ref<Replica<T, Memory>> conclude(Request<T, Memory>& request) {
    const bool withdrawn = request.is_pending() && request.withdraw();
    if (withdrawn) shared_.announcements.answered();
    Announcements<T, Memory>::erase(seat_);
    if (withdrawn) return {};
    return Ref<Replica<T, Memory>>::adopt(shared_.replicas[request.receipt()]);
  }

  // The thread that was helped has waited its turn, so it now gets a run of its own. It may have
  // far to catch up first, which is waited for only while it is seen to move.
  void make_way_for(const Announced& helped) {
    if (std::exchange(has_made_way_, true)) return;
    aside_.begin_contest();
    if (!aside_.wants_run()) return;
    Follower(shared_, seat_).catch_up();
    if (shared_.announcements.any()) return;
    const auto has_its_result = [&] { return helped.seat->requests.value() != helped.requests; };
    std::uint64_t passed = helped.seat->passed.load(advisory);
    for (int ways = 0; !shared_.pacer.wait(way, has_its_result); ++ways) {
      const std::uint64_t before = std::exchange(passed, helped.seat->passed.load(advisory));
      if (passed == before || ways == max_ways || shared_.pacer.copies_are_slow()) return;
    }
    aside_.stand(Rival::cold);
  }

  Shared<T, Memory>& shared_;
  Seat<T, Memory>& seat_;
  Aside<T, Memory> aside_;
  std::uint32_t losses_ = 0;
  bool has_made_way_ = false;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_PROPOSER_H_
