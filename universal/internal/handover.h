// Keeps the replicas of a large object few when there are more busy threads than cores.
//
// A thread that is preempted inside a call keeps its replica, so soon every thread has one, and
// spends its time slices catching it up. Once two are seen to lag, threads take turns instead: at
// the end of its turn one offers its replica and yields its core, and the next to run takes both.
// A thread that gets no offer in a bounded time catches up by itself.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_HANDOVER_H_
#define WAITLESS_UNIVERSAL_INTERNAL_HANDOVER_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/shared.h"

namespace waitless::internal {

// The offer is a private replica's index plus one, above a bit for the keeper's job. Whoever makes
// one comes back for it, so none outlasts the calls in flight.
template <Sequential T, MemoryPolicy Memory>
class Handover {
 public:
  Handover(Shared<T, Memory>& shared, Seat<T, Memory>& seat) : shared_(shared), seat_(seat) {}

  // Before a catch-up. If that would be long, it may give the seat another thread's replica.
  void seek() {
    if (shared_.pacer.copies_are_slow() && (!seat_.has_replica() || is_behind())) await_offer();
  }

  // At the end of a call. If it does end the turn, the seat may have another replica, or none.
  bool end_turn_if_due() {
    const Duration::rep until = shared_.turns_until.load(advisory);
    if (until == 0 || !seat_.has_replica()) return false;
    const Duration now = Memory::now();
    Duration& turn_ends = seat_.belongings.modify().turn_ends;
    if (now.count() >= until) {
      shared_.turns_until.store(0, advisory);
    } else if (turn_ends == not_begun) {
      turn_ends = now + shared_.tuning.turn;
    } else if (now >= turn_ends && offer()) {
      turn_ends = not_begun;
      const std::uint64_t position = shared_.checkpoint_position.load(advisory);
      Memory::yield();
      // Somebody else has used the core for this object, so the turns go on.
      if (shared_.checkpoint_position.load(advisory) != position) prolong();
      take_offer();
      return true;
    }
    return false;
  }

 private:
  static constexpr Duration not_begun{0};
  static constexpr int turns_of_patience = 100;
  static constexpr int copies_of_patience = 16;
  // So many yields in a row that come straight back show that nobody else on this core has work.
  static constexpr int max_quick_yields = 4;
  static constexpr Duration quick_yield = std::chrono::microseconds(50);

  [[nodiscard]] bool lags(std::uint64_t position) const {
    return position + shared_.tuning.handover_lag < shared_.checkpoint_position.load(advisory);
  }

  [[nodiscard]] bool is_behind() const {
    return lags(std::max(seat_.passed.load(advisory), seat_.place().position()));
  }

  [[nodiscard]] bool another_lags() const {
    for (std::uint32_t index = 0; index < shared_.seats.size(); ++index) {
      const Seat<T, Memory>& other = shared_.seats[index];
      if (&other != &seat_ && other.taken.seems_set() && lags(other.passed.load(advisory))) {
        return true;
      }
    }
    return false;
  }

  void prolong() {
    const Duration until = Memory::now() + (shared_.tuning.turn * turns_of_patience);
    shared_.turns_until.store(until.count(), advisory);
  }

  [[gnu::noinline]] void await_offer() {
    seat_.belongings.modify().turn_ends = not_begun;  // Catching up is no part of a turn.
    if (take_offer()) return;
    if (another_lags()) prolong();
    if (shared_.turns_until.load(advisory) == 0) return;
    Duration now = Memory::now();
    const Duration deadline = now + (shared_.pacer.copy_time() * copies_of_patience);
    int quick = 0;
    for (std::uint32_t yields = 0; yields < shared_.tuning.max_yields; ++yields) {
      Memory::yield();
      if (take_offer()) return;
      const Duration before = std::exchange(now, Memory::now());
      quick = now - before < quick_yield ? quick + 1 : 0;
      if (quick == max_quick_yields || now >= deadline) return;
    }
  }

  bool offer() {
    const std::uint32_t job = shared_.keeper.load(advisory) == seat_.index ? 1 : 0;
    std::uint32_t none = 0;
    if (!shared_.offer.compare_exchange_strong(none, ((seat_.replica().index() + 1) * 2) + job)) {
      return false;
    }
    seat_.belongings.modify().replica.give_away();
    seat_.keep({});
    return true;
  }

  bool take_offer() {
    const std::uint32_t offer = shared_.offer.load() == 0 ? 0 : shared_.offer.exchange(0);
    if (offer == 0) return false;
    seat_.keep(Ref<Replica<T, Memory>>::adopt(shared_.replicas[(offer / 2) - 1]));
    if (offer % 2 == 1) shared_.keeper.store(seat_.index, advisory);
    return true;
  }

  Shared<T, Memory>& shared_;
  Seat<T, Memory>& seat_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_HANDOVER_H_
