// Tells a thread that calls all the time from one that calls now and then. Only the first is asked
// to replay much, to wait for a turn, or to slow down for others.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_ACTIVITY_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_ACTIVITY_H_

#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/hints.h"
#include "waitless/universal/internal/call.h"

namespace waitless::internal {

// Whether the caller has lately made a run of calls, at least one a tick on average. A thread that
// has made only a few needs no clock to know.
template <Sequential T, MemoryPolicy Memory>
bool is_busy(Call<T, Memory>& call) {
  if (call.is_busy) return *call.is_busy;
  const Tuning& tuning = call.shared.tuning;
  CallerHints& hints = call.guard.hint();
  const Duration enough = tuning.tick * tuning.housekeeping_calls;
  const std::uint32_t calls = hints.calls - std::exchange(hints.calls_in_activity, hints.calls);
  hints.activity.add(tuning.tick * calls);
  if (hints.activity.level() < enough) return call.is_busy.emplace(false);
  hints.activity.drain(Memory::now(), 1);
  hints.activity.limit(enough + tuning.idle_after);  // Long enough to outlast a preemption.
  return call.is_busy.emplace(hints.activity.level() >= enough);
}

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_ACTIVITY_H_
