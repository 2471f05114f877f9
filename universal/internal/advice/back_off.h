// Back-off between updates. Threads that take the log entry by entry move cache lines at every
// update. So while a rival keeps the log busy, a busy thread that has lost an entry lets it run
// alone, for as long as the call's budget lasts. It then asks for the turn, and the rival backs
// off. A thread that updates only now and then asks at once.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_BACK_OFF_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_BACK_OFF_H_

#include <algorithm>
#include <cstdint>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/activity.h"
#include "waitless/universal/internal/advice/throttle.h"
#include "waitless/universal/internal/call.h"

namespace waitless::internal {

// One serves a whole call.
template <Sequential T, MemoryPolicy Memory>
class BackOff {
 public:
  explicit BackOff(Call<T, Memory>& call) : call_(call), hints_(call.shared.hints) {}

  // Before each round of an update. True if the caller should now look at its rival's pace.
  bool begin(bool has_lost) {
    CallerHints& hints = call_.guard.hint();
    owes_turn_ = std::exchange(hints.owes_turn, false);
    if ((!has_lost && !owes_turn_) || call_.shared.max_wait == Duration(0)) return false;
    losses_ += has_lost ? 1 : 0;
    if (!has_asked_ && is_busy(call_) && (owes_turn_ || Memory::now() >= hints.next_look)) {
      looks_ = 0;
      return true;
    }
    if (has_asked_ || losses_ * 2 >= call_.shared.tuning.fast_rounds) ask_for_turn();
    return false;
  }

  // Takes how far the log has got. True if the caller should replay that and look again.
  bool finds_rival_busy(std::uint64_t tail) {
    const Tuning& tuning = call_.shared.tuning;
    const Duration now = Memory::now();
    const std::uint64_t position = std::max(tail, hints_.checkpoint.load(advisory));
    if (looks_++ != 0) {
      const Duration elapsed = now - looked_;
      const auto updates = static_cast<Duration::rep>(position - std::min(position, seen_));
      const auto has_pace = [&](int share) {
        return tuning.tick * updates * share >= elapsed * tuning.busy_updates;
      };
      // A rival that has waited gets its turn even if it is slower, as the one with the checkpoint
      // is.
      is_owed_ = has_pace(1);
      if (!has_pace(owes_turn_ ? 4 : 1)) {
        if (looks_ == 2) call_.guard.hint().next_look = now + (tuning.tick * 32);
        return false;
      }
    }
    looked_ = now;
    seen_ = position;
    return true;
  }

  // After the replay. False if the wait is over, and the caller has asked for the turn. A tick of
  // the budget is left, in case the caller must then wait for a pin to go.
  bool pause(bool is_last) {
    const Duration replayed = Memory::now() - looked_;
    const Duration tick = call_.shared.tuning.tick;
    const bool is_over = is_last || call_.budget.left() - tick <= std::max(tick, replayed);
    call_.budget.spend(std::min(replayed, call_.budget.left() - tick));
    if (is_over) {
      ask_for_turn();
      return false;
    }
    call_.budget.wait([] { return false; }, tick - replayed);
    return true;
  }

 private:
  void ask_for_turn() {
    Throttle(call_).ask_for_turn(is_owed_);
    has_asked_ = true;
  }

  Call<T, Memory>& call_;
  ObjectHints<Memory>& hints_;
  std::uint32_t losses_ = 0;
  std::uint32_t looks_ = 0;
  std::uint64_t seen_ = 0;  // How far the log had got at the last look.
  Duration looked_{0};
  bool owes_turn_ = false;
  bool is_owed_ = false;
  bool has_asked_ = false;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_BACK_OFF_H_
