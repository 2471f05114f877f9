// Thread slots stand in for thread registration: a caller holds one for the length of a call. There
// are as many as the most callers seen at once.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_THREADS_SLOT_TABLE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_THREADS_SLOT_TABLE_H_

#include <array>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/nesting.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/storage/table.h"

namespace waitless::internal {

// Tells the threads that are alive apart. It is even, and never 0.
using ThreadToken = std::uintptr_t;

// A try-lock that remembers its last holder: that thread's token, plus one while it is held.
template <MemoryPolicy Memory>
class SlotLock {
 public:
  // Succeeds only if no other thread has held it since this one did.
  bool try_relock(ThreadToken me) { return word_.compare_exchange_strong(me, me | held); }

  // Fails only if some thread held it during this call, or if it misses an unlock that does not
  // happen before it: see SlotTable::search().
  bool try_lock(ThreadToken me) {
    if (try_relock(me)) return true;
    ThreadToken seen = word_.fetch_add(0);
    return (seen & held) == 0 && word_.compare_exchange_strong(seen, me | held);
  }

  // Release: pairs with the next holder's compare-and-swap.
  void unlock(ThreadToken me) { word_.store(me, std::memory_order_release); }

  // Leaves it held for ever, by no thread.
  void abandon() { word_.store(held); }

  // Relaxed: only that thread writes the value which is looked for.
  [[nodiscard]] bool is_held_by(ThreadToken me) const {
    return word_.load(std::memory_order_relaxed) == (me | held);
  }

  [[nodiscard]] bool seems_held() const { return (word_.load(advisory) & held) != 0; }
  [[nodiscard]] ThreadToken last_holder() const { return word_.load(advisory) & ~held; }

 private:
  static constexpr ThreadToken held = 1;

  Atomic<Memory, ThreadToken> word_{0};
};

// What every slot has.
template <MemoryPolicy Memory>
struct alignas(cache_line) ThreadSlot {
  // What a thread remembers of its calls to one object. Objects may share one, so it is advice.
  struct Hint {
    std::uint32_t slot = 0;
  };

  explicit ThreadSlot(std::uint32_t position) : index(position) {}

  const std::uint32_t index;
  SlotLock<Memory> lock;
};

template <class Slot>
concept LockableSlot = Indexed<Slot> && requires(Slot slot, typename Slot::Hint hint) {
  slot.lock.try_lock(ThreadToken());
  hint.slot = slot.index;
};

// All that a thread keeps, for all objects with one type of slot. It owns nothing, so threads and
// objects may end in any order. Its address is the thread's token.
template <std::default_initializable Hint>
struct ThreadRecord {
  std::uint32_t calls_in_progress = 0;
  std::array<Hint, 16> hints{};  // By a hash of the object's address.
};

inline constexpr std::size_t default_max_threads = 1024;

inline std::uint32_t checked_slot_count(std::optional<std::size_t> wanted) {
  const std::size_t max_threads = wanted.value_or(default_max_threads);
  constexpr std::size_t limit = std::size_t{1} << 20U;
  if (max_threads == 0 || max_threads > limit) {
    throw std::invalid_argument("waitless: max_threads must be from 1 to " + std::to_string(limit) +
                                ", not " + std::to_string(max_threads));
  }
  return static_cast<std::uint32_t>(max_threads);
}

template <LockableSlot Slot, MemoryPolicy Memory>
class SlotTable {
 public:
  using Record = ThreadRecord<typename Slot::Hint>;

  SlotTable(Heap<Memory>& heap, std::optional<std::size_t> max_threads)
      : max_threads_(checked_slot_count(max_threads)), slots_(heap) {}

  [[nodiscard]] std::uint32_t size() const { return slots_.size(); }
  Slot& operator[](std::uint32_t index) const { return slots_[index]; }

  // Each shared library may have thread-local variables of its own. Through the pointer they all
  // use those of the one that made the object.
  [[nodiscard]] Record& this_thread() const { return this_thread_(); }
  [[nodiscard]] typename Slot::Hint& hint_in(Record& thread) const {
    return thread.hints[hint_index_];
  }

  // While this is true, a newcomer may get a slot only by a search of its own.
  [[nodiscard]] bool is_searched() const { return searchers_.load() != 0; }

  // That slot, if it exists and the caller may try its lock without a search. The caller must hold
  // no other.
  [[gnu::always_inline]] Slot* if_open(std::uint32_t index) const {
    return is_searched() || index >= size() ? nullptr : &slots_[index];
  }

  // Moir and Anderson's renaming: with k callers it ends within k slots, as long as newcomers do
  // not jump ahead of it.
  //
  // It first makes `hopeful_scans` without holding others back. Otherwise each search would make
  // the next caller search, and under load that would never end.
  [[gnu::noinline]] Slot& search(ThreadToken me, std::uint32_t hopeful_scans) {
    for (; hopeful_scans > 0; --hopeful_scans) {
      for (std::uint32_t index = 0; index < size(); ++index) {
        if (slots_[index].lock.try_lock(me)) return slots_[index];
      }
    }
    searchers_.fetch_add(1);
    const ScopeExit done([&] { searchers_.fetch_sub(1); });
    // Unlocking is only a release, so under C++'s model the first pass may miss one that happened
    // before a newcomer jumped ahead. It synchronizes with that newcomer, so the second does not.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::uint32_t index = 0; index < max_threads_; ++index) {
        Slot& slot = before_effect([&]() -> Slot& { return slots_.reach(index); });
        if (slot.lock.try_lock(me)) return slot;
      }
    }
    throw before_effect([&] { return TooManyThreads(max_threads_); });
  }

  [[nodiscard]] ObjectId id() const { return reinterpret_cast<ObjectId>(this); }

  // For a thread that is inside a call of some object.
  [[gnu::noinline]] void refuse_reentry(ThreadToken me) const {
    for (std::uint32_t index = 0; index < size(); ++index) {
      if (slots_[index].lock.is_held_by(me))
        return check_reentry(of_this_thread<Nesting, Memory>(), id());
    }
  }

 private:
  // The top four bits of a Fibonacci hash. A checked run must not depend on addresses.
  const std::size_t hint_index_ =
      Memory::simulated
          ? 0
          : (std::uint64_t{reinterpret_cast<std::uintptr_t>(this)} * 0x9E3779B97F4A7C15U) >> 60U;
  Record& (*const this_thread_)() = &of_this_thread<Record, Memory>;
  const std::uint32_t max_threads_;
  Atomic<Memory, std::uint32_t> searchers_{0};
  Table<Slot, Memory> slots_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_THREADS_SLOT_TABLE_H_
