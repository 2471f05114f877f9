// What an update does before each round of the fast path: it may follow a rival that has its turn,
// and it may move to a fresher replica. A round is right on any slot, after any amount of replay.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_ROUND_POLICY_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_ROUND_POLICY_H_

#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/back_off.h"
#include "waitless/universal/internal/call.h"
#include "waitless/universal/internal/replicas/catch_up.h"
#include "waitless/universal/internal/replicas/checkpointer.h"

namespace waitless::internal {

// One serves a whole call.
template <Wrappable T, MemoryPolicy Memory>
class RoundPolicy {
 public:
  RoundPolicy(Call<T, Memory>& call, bool has_lost)
      : call_(call), back_off_(call), has_tried_(has_lost) {}

  void before_round(bool has_lost) {
    if (back_off_.begin(has_lost || call_.shared.announcements.any())) follow_rival();
    // The caller may have been preempted since it chose its slot.
    if (std::exchange(has_tried_, true) && !call_.has_opened_segment)
      CatchUp(call_).or_change_slot();
  }

 private:
  // While a rival has its turn, replays what it adds to the replica's own segment. A call takes at
  // most max_looks such looks, and each one's wait comes out of the call's budget.
  void follow_rival() {
    const std::uint32_t max_looks = call_.shared.tuning.max_looks;
    while (looks_ < max_looks) {
      ++looks_;
      if (!back_off_.finds_rival_busy(tail_position())) return;
      CatchUp(call_).within_segment();
      Checkpointer(call_).review();
      if (!back_off_.pause(looks_ == max_looks)) return;
    }
  }

  // How far the log has got, as far as the replica's own segment shows.
  [[nodiscard]] std::uint64_t tail_position() const {
    if (!call_.slot().has_replica()) return 0;
    const Place<T, Memory>& place = call_.slot().place();
    return place.segment->shape().base + place.segment->tail(place.offset);
  }

  Call<T, Memory>& call_;
  BackOff<T, Memory> back_off_;
  std::uint32_t looks_ = 0;
  bool has_tried_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_ROUND_POLICY_H_
