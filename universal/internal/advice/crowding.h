// What a busy thread does when there are more of them than cores.
//
// A thread that is preempted inside a call keeps its replica, so soon every thread has one, and
// spends its time slices catching it up. One that yields between calls leaves its replica to the
// next thread on the core instead. No thread yields while it holds a slot.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_CROWDING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_CROWDING_H_

#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/activity.h"
#include "waitless/universal/internal/call.h"

namespace waitless::internal {

template <Wrappable T, MemoryPolicy Memory>
class Crowding {
 public:
  explicit Crowding(Call<T, Memory>& call)
      : call_(call), shared_(call.shared), hints_(call.guard.hint()) {}

  // The cores count as crowded for a while.
  void note(Duration now) {
    shared_.hints.crowded_until.store((now + shared_.tuning.idle_after).count(), advisory);
  }

  bool may_yield() {
    const Duration::rep until = shared_.hints.crowded_until.load(advisory);
    return until != 0 && call_.yields < shared_.tuning.max_yields &&
           shared_.max_wait != Duration(0) && call_.guard.calls_in_progress() == 1 &&
           is_busy(call_) && Memory::now().count() < until;
  }

  void end_slice_if_due() {
    if (may_yield() && Memory::now() - hints_.slice_began >= shared_.tuning.time_slice) end_slice();
  }

  // Leaves the core and the caller's last slot to the next thread.
  void end_slice() {
    if (!may_yield()) return;
    shared_.hints.yielded_slot.store(hints_.slot + 1, advisory);
    try_yield();
  }

  // False if the caller may not. If the thread before it on the core left a slot, that is its hint.
  bool try_yield() {
    if (!may_yield()) return false;
    ++call_.yields;
    const Duration before = Memory::now();
    Memory::yield();
    const Duration now = Memory::now();
    hints_.slice_began = now;
    if (const std::uint32_t left = shared_.hints.yielded_slot.exchange(0, advisory)) {
      hints_.slot = left - 1;
      const ReplicaSlot<T, Memory>* slot = shared_.slots.if_open(hints_.slot);
      if (slot != nullptr && slot->lock.last_holder() != call_.guard.token() &&
          now - before >= shared_.tuning.time_slice / 4) {
        note(now);
      }
    }
    return true;
  }

 private:
  Call<T, Memory>& call_;
  Shared<T, Memory>& shared_;
  CallerHints& hints_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_CROWDING_H_
