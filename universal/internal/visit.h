// The bracket around every call: refuses re-entry, takes a seat and leaves it, and now and then
// clears the replicas of seats that nobody uses, so that an idle thread pins nothing.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_VISIT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_VISIT_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/failure.h"
#include "waitless/universal/internal/shared.h"

namespace waitless::internal {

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
    std::uint32_t& last_seat = caller_.last_seat[shared.hint_slot];
    seat_ = shared.seats.try_take(last_seat);
    if (seat_ == nullptr || is_out_of_reach(shared, *seat_)) {
      seat_ = &choose_seat(shared, seat_);
      last_seat = seat_->index;
    }
    segment_at_entry_ = seat_->segment_number.load(advisory);
    caller_.innermost = &frame_;
  }
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;

  [[gnu::always_inline]] ~Visit() {
    seat_->leave();
    if (looks_for_idle_ || shared_.newest_segment.load(advisory) != segment_at_entry_) {
      tidy(shared_, looks_for_idle_);
    }
    caller_.innermost = frame_.outer;
  }

  [[nodiscard]] Seat<T, Memory>& seat() const { return *seat_; }

  void count(Tally<Memory>& calls) {
    looks_for_idle_ = (calls.add_one() & (shared_.tuning.idle_check_calls - 1)) == 0;
  }

 private:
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
    return before_effect([&]() -> Seat<T, Memory>& { return shared.seats.take_any(); });
  }

  // The caller has left its own seat, so it still counts as one thread against max_threads.
  [[gnu::noinline]] static void tidy(Shared<T, Memory>& shared, bool looks_for_idle) noexcept {
    for (std::uint32_t index = 0; index < shared.seats.size(); ++index) {
      Seat<T, Memory>& seat = shared.seats[index];
      if (seat.segment_number.load(advisory) == 0) continue;
      if (!is_out_of_reach(shared, seat) && !(looks_for_idle && is_idle(shared, seat))) continue;
      if (seat.taken.load(advisory) || shared.seats.try_take(index) == nullptr) continue;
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
  Seat<T, Memory>* seat_ = nullptr;
  std::uint64_t segment_at_entry_ = 0;
  bool looks_for_idle_ = false;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_VISIT_H_
