// The bracket around a call. It refuses re-entry, and holds at most one thread slot at a time.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_THREADS_CALL_GUARD_H_
#define WAITLESS_UNIVERSAL_INTERNAL_THREADS_CALL_GUARD_H_

#include <concepts>
#include <cstdint>
#include <utility>

#include "waitless/registers/memory.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/threads/slot_table.h"

namespace waitless::internal {

// Asks for a guard that holds no slot yet.
struct WithoutSlot {};

template <LockableSlot Slot, MemoryPolicy Memory>
class CallGuard {
 public:
  // Takes the slot that the thread had last, or else any.
  [[gnu::always_inline]] explicit CallGuard(SlotTable<Slot, Memory>& slots)
      : CallGuard(slots, WithoutSlot()) {
    if (!try_take(hint_.slot)) take_any();
  }

  [[gnu::always_inline]] CallGuard(SlotTable<Slot, Memory>& slots, WithoutSlot /*tag*/)
      : slots_(slots), thread_(slots.this_thread()), hint_(slots.hint_in(thread_)) {
    if (thread_.calls_in_progress != 0) [[unlikely]]
      slots.refuse_reentry(token());
    ++thread_.calls_in_progress;
  }

  CallGuard(const CallGuard&) = delete;
  CallGuard& operator=(const CallGuard&) = delete;

  [[gnu::always_inline]] ~CallGuard() {
    leave();
    --thread_.calls_in_progress;
  }

  [[nodiscard]] ThreadToken token() const { return reinterpret_cast<ThreadToken>(&thread_); }
  [[nodiscard]] typename Slot::Hint& hint() const { return hint_; }
  [[nodiscard]] std::uint32_t calls_in_progress() const { return thread_.calls_in_progress; }
  [[nodiscard]] bool has_slot() const { return slot_ != nullptr; }
  [[nodiscard]] Slot& slot() const { return *slot_; }

  // Takes the slot that the thread had last, if nobody else has used it since.
  [[gnu::always_inline]] bool try_retake() {
    Slot* slot = slots_.if_open(hint_.slot);
    if (slot == nullptr || !slot->lock.try_relock(token())) [[unlikely]]
      return false;
    slot_ = slot;
    return true;
  }

  [[gnu::always_inline]] bool try_take(std::uint32_t index) {
    Slot* slot = slots_.if_open(index);
    if (slot == nullptr || !slot->lock.try_lock(token())) [[unlikely]]
      return false;
    slot_ = slot;
    return true;
  }

  // Throws TooManyThreads or OutOfMemory.
  void take_any(std::uint32_t hopeful_scans = 1) {
    slot_ = &slots_.search(token(), hopeful_scans);
    hint_.slot = slot_->index;
  }

  [[gnu::always_inline]] void leave() {
    if (slot_ != nullptr) std::exchange(slot_, nullptr)->lock.unlock(token());
  }

  // Calls visit(slot) for each slot that is free, while holding it. The caller must hold none.
  template <std::invocable<Slot&> Visit>
  void for_each_free(Visit visit) {
    for (std::uint32_t index = 0, size = slots_.size(); index < size; ++index) {
      if (!try_take(index)) continue;
      visit(slot());
      leave();
    }
  }

  // Runs code that cannot be undone. If it throws, the slot stays taken: to the algorithm its
  // thread has stopped for ever, which the others can bear.
  template <std::invocable Code>
  void commit_to(Code code) {
    ScopeExit stop([&] { std::exchange(slot_, nullptr)->lock.abandon(); });
    code();
    stop.dismiss();
  }

 private:
  SlotTable<Slot, Memory>& slots_;
  typename SlotTable<Slot, Memory>::Record& thread_;
  typename Slot::Hint& hint_;
  Slot* slot_ = nullptr;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_THREADS_CALL_GUARD_H_
