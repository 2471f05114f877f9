// The bracket around a call of the textbook and copying constructions. The index of the caller's
// slot is the thread index that the algorithm uses.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_THREADS_CALL_GUARD_H_
#define WAITLESS_UNIVERSAL_INTERNAL_THREADS_CALL_GUARD_H_

#include <array>
#include <concepts>
#include <cstdint>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/storage/table.h"
#include "waitless/universal/internal/threads/slot_table.h"

namespace waitless::internal {

// What every slot has.
template <MemoryPolicy Memory>
struct alignas(cache_line) ThreadSlot {
  explicit ThreadSlot(std::uint32_t position) : index(position) {}

  const std::uint32_t index;
  Occupancy<Memory> taken;
};

// A thread's own record of the calls that it is inside, and of the slots that it last had.
struct ThreadRecord {
  struct Call {
    std::uintptr_t object;
    const Call* outer;
  };

  const Call* innermost = nullptr;
  std::array<std::uint32_t, 13> last_slots{};
};

// The bracket around a call.
template <Indexed Slot, MemoryPolicy Memory>
class CallGuard {
 public:
  explicit CallGuard(SlotTable<Slot, Memory>& slots)
      : thread_(Memory::template local<ThreadRecord>()),
        call_{reinterpret_cast<std::uintptr_t>(&slots), thread_.innermost} {
    for (const ThreadRecord::Call* call = call_.outer; call != nullptr; call = call->outer) {
      if (call->object == call_.object) throw ReentrantCall();
    }
    // A checked run must not depend on addresses.
    std::uint32_t& last_slot =
        thread_.last_slots[Memory::simulated ? 0 : call_.object % thread_.last_slots.size()];
    slot_ = slots.try_take(last_slot);
    if (slot_ == nullptr) slot_ = &slots.search([](const Slot& /*slot*/) { return false; });
    last_slot = slot_->index;
    thread_.innermost = &call_;
  }
  CallGuard(const CallGuard&) = delete;
  CallGuard& operator=(const CallGuard&) = delete;

  ~CallGuard() {
    thread_.innermost = call_.outer;
    if (slot_ != nullptr) slot_->taken.clear();
  }

  [[nodiscard]] Slot& slot() const { return *slot_; }

  // Runs code that cannot be undone. If it throws, the slot stays taken: to the algorithm its
  // thread has stopped for ever, which the others can bear.
  template <std::invocable Code>
  void commit_to(Code code) {
    ScopeExit stop([&] { slot_ = nullptr; });
    code();
    stop.dismiss();
  }

 private:
  ThreadRecord& thread_;
  const ThreadRecord::Call call_;
  Slot* slot_ = nullptr;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_THREADS_CALL_GUARD_H_
