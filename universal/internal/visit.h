// The bracket around every call: refuses re-entry, takes a seat and leaves it, and now and then
// clears the replicas of seats that nobody uses, so that an idle thread pins nothing.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_VISIT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_VISIT_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/follower.h"
#include "waitless/universal/internal/shared.h"

namespace waitless::internal {

// Whether a count is a multiple of `period`, which is a power of two, or 0 for never.
constexpr bool is_due(std::uint64_t calls, std::uint64_t period) {
  return (calls & (period - 1)) == 0;
}

// A call by a thread whose seat is on loan, that finds nothing to do but its own operation. It
// takes no read-modify-write. If it finds more, it ends, and the call starts again as a Visit.
template <Sequential T, MemoryPolicy Memory>
class ExpressVisit {
 public:
  // Only for an outermost call, from the shared library that made the object.
  [[gnu::always_inline]] explicit ExpressVisit(Shared<T, Memory>& shared) : shared_(shared) {
    auto& caller = Memory::template local<Caller>();
    if (caller.innermost != nullptr || shared.caller != &Memory::template local<Caller>)
        [[unlikely]]
      return;
    pass_ = shared.seats.try_enter(caller.wallet);
    if (pass_ != nullptr) caller.innermost = &shared.outermost_frame;
  }
  ExpressVisit(const ExpressVisit&) = delete;
  ExpressVisit& operator=(const ExpressVisit&) = delete;

  [[gnu::always_inline]] ~ExpressVisit() {
    if (pass_ == nullptr) return;
    pass_->leave();
    Memory::template local<Caller>().innermost = nullptr;
  }

  // Null unless the call may go ahead, on a current replica. `calls` is the tally that it will add
  // to.
  [[gnu::always_inline]] Seat<T, Memory>* seat(Tally<Memory> Seat<T, Memory>::* calls) const {
    if (pass_ == nullptr) [[unlikely]]
      return nullptr;
    Seat<T, Memory>& seat = pass_->seat();
    if (is_due((seat.*calls).value() + 1, shared_.tuning.idle_check_calls)) [[unlikely]]
      return nullptr;
    return Follower<T, Memory>::if_nearly_current(shared_, seat);
  }

 private:
  Shared<T, Memory>& shared_;
  typename Seats<T, Memory>::OwnPass* pass_ = nullptr;
};

template <Sequential T, MemoryPolicy Memory>
class Visit {
 public:
  [[gnu::always_inline]] explicit Visit(Shared<T, Memory>& shared)
      : shared_(shared),
        caller_(shared.caller()),
        frame_{.object = reinterpret_cast<std::uintptr_t>(&shared), .outer = caller_.innermost} {
    for (const Frame* frame = frame_.outer; frame != nullptr; frame = frame->outer) {
      if (frame->object == frame_.object) refuse_reentry();
    }
    pass_ = shared.seats.try_enter(caller_.wallet);
    seat_ = pass_ != nullptr ? &pass_->seat() : &take_seat();
    segment_at_entry_ = seat_->segment_number.load(advisory);
    caller_.innermost = &frame_;
  }
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;

  [[gnu::always_inline]] ~Visit() {
    if (pass_ != nullptr) {
      pass_->leave();
    } else if (!is_due(calls_, shared_.tuning.lending_calls) ||
               !lend(shared_, *seat_, caller_.wallet)) {
      seat_->leave();
    }
    const bool looks_for_idle = is_due(calls_, shared_.tuning.idle_check_calls);
    if (looks_for_idle || shared_.newest_segment.load(advisory) != segment_at_entry_) {
      tidy(shared_, looks_for_idle);
    }
    caller_.innermost = frame_.outer;
  }

  [[nodiscard]] Seat<T, Memory>& seat() const { return *seat_; }

  void count(Tally<Memory>& calls) { calls_ = calls.add_one(); }

 private:
  [[gnu::always_inline]] Seat<T, Memory>& take_seat() {
    std::uint32_t& last_seat = caller_.last_seat[shared_.hint_slot];
    Seat<T, Memory>* seat = shared_.seats.try_take(last_seat);
    if (seat == nullptr || is_out_of_reach(shared_, *seat)) {
      seat = &choose_seat(shared_, seat);
      last_seat = seat->index;
    }
    return *seat;
  }

  // An audit is part of every call, so an audited object has no use for the express path.
  [[gnu::noinline]] static bool lend(Shared<T, Memory>& shared, Seat<T, Memory>& seat,
                                     Wallet& wallet) {
    std::uintptr_t& regular = seat.belongings.modify().regular;
    if (std::exchange(regular, wallet.token()) != wallet.token() || shared.comparison.enabled())
      return false;
    regular = 0;
    return shared.seats.lend(seat, wallet);
  }

  [[noreturn, gnu::noinline]] static void refuse_reentry() {
    throw before_effect([] { return ReentrantCall(); });
  }

  // Whether the seat's next call will have to copy.
  static bool is_out_of_reach(const Shared<T, Memory>& shared, const Seat<T, Memory>& seat) {
    const std::uint64_t number = seat.segment_number.load(advisory);
    return number == 0 || number + 1 < shared.newest_segment.load(advisory);
  }

  [[gnu::noinline]] static Seat<T, Memory>& choose_seat(Shared<T, Memory>& shared,
                                                        Seat<T, Memory>* held) {
    if (held != nullptr) {
      if (Pacer<T, Memory>::copies_are_free) return *held;
      const Seat<T, Memory>* better = shared.seats.newest_free();
      if (better == nullptr || is_out_of_reach(shared, *better)) return *held;
      held->leave();
    }
    return shared.seats.take_any(shared.tuning.hopeful_scans);
  }

  // The caller has left its own seat, so it still counts as one thread against max_threads.
  [[gnu::noinline]] static void tidy(Shared<T, Memory>& shared, bool looks_for_idle) noexcept {
    for (std::uint32_t index = 0; index < shared.seats.size(); ++index) {
      Seat<T, Memory>& seat = shared.seats[index];
      if (seat.segment_number.load(advisory) == 0) continue;
      if (!is_out_of_reach(shared, seat) && !(looks_for_idle && is_idle(shared, seat))) continue;
      if (!shared.seats.try_vacant(seat)) continue;
      seat.keep({});
      seat.leave();
    }
  }

  // Unused for so long that copying again would cost little beside the pause.
  static bool is_idle(const Shared<T, Memory>& shared, Seat<T, Memory>& seat) {
    const Duration now = Memory::now();
    const std::uint64_t calls = seat.reads.value() + seat.updates.value();
    if (seat.calls_seen.load(advisory) != calls) {
      seat.calls_seen_at.store(now.count(), advisory);
      seat.calls_seen.store(calls, advisory);
      return false;
    }
    const Duration unused = now - Duration(seat.calls_seen_at.load(advisory));
    return unused >= std::max(shared.tuning.idle_after, shared.pacer.copy_time() * 64);
  }

  Shared<T, Memory>& shared_;
  Caller& caller_;
  const Frame frame_;
  typename Seats<T, Memory>::OwnPass* pass_ = nullptr;
  Seat<T, Memory>* seat_ = nullptr;
  std::uint64_t segment_at_entry_ = 0;
  std::uint64_t calls_ = 1;  // The count of reads or of updates, once this call is in it.
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_VISIT_H_
