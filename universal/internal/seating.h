// Stands in for thread registration in the textbook and copying constructions. A caller sits in a
// seat for the length of a call, and the seat's index is the thread index that the algorithm uses.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SEATING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SEATING_H_

#include <array>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/failure.h"
#include "waitless/universal/internal/heap.h"
#include "waitless/universal/internal/scope_exit.h"
#include "waitless/universal/internal/table.h"

namespace waitless::internal {

// What every seat has.
template <MemoryPolicy Memory>
struct alignas(cache_line) Chair {
  explicit Chair(std::uint32_t position) : index(position) {}

  const std::uint32_t index;
  Atomic<Memory, bool> taken{false};
};

inline std::uint32_t checked_seat_count(std::size_t max_threads) {
  constexpr std::size_t limit = std::size_t{1} << 20U;
  if (max_threads == 0 || max_threads > limit) {
    throw std::invalid_argument("waitless: max_threads must be from 1 to " + std::to_string(limit) +
                                ", not " + std::to_string(max_threads));
  }
  return static_cast<std::uint32_t>(max_threads);
}

// There are as many seats as the most callers seen at once.
template <Indexed Seat, MemoryPolicy Memory>
class Seating {
 public:
  Seating(Heap<Memory>& heap, std::size_t max_threads)
      : max_threads_(checked_seat_count(max_threads)), seats_(heap) {}

  [[nodiscard]] std::uint32_t size() const { return seats_.size(); }
  Seat& operator[](std::uint32_t index) const { return seats_[index]; }

  Seat& take(std::uint32_t favourite) {
    if (searchers_.load() == 0 && favourite < size()) {
      Seat& seat = seats_[favourite];
      if (!seat.taken.exchange(true)) return seat;
    }
    return search();
  }

 private:
  // Moir and Anderson's renaming: with k callers it ends within k seats, as long as newcomers do
  // not jump ahead to their favourites.
  [[gnu::noinline]] Seat& search() {
    searchers_.fetch_add(1);
    const ScopeExit done([&] { searchers_.fetch_sub(1); });
    for (std::uint32_t index = 0; index < max_threads_; ++index) {
      Seat& seat = before_effect([&]() -> Seat& { return seats_.reach(index); });
      if (!seat.taken.exchange(true)) return seat;
    }
    throw TooManyThreads(max_threads_);
  }

  const std::uint32_t max_threads_;
  Atomic<Memory, std::uint32_t> searchers_{0};
  Table<Seat, Memory> seats_;
};

// A thread's own record of the calls that it is inside, and of the seats that it last had.
struct Sitter {
  struct Call {
    std::uintptr_t object;
    const Call* outer;
  };

  const Call* innermost = nullptr;
  std::array<std::uint32_t, 13> favourites{};
};

// The bracket around a call.
template <Indexed Seat, MemoryPolicy Memory>
class Sitting {
 public:
  explicit Sitting(Seating<Seat, Memory>& seating)
      : sitter_(Memory::template local<Sitter>()),
        call_{reinterpret_cast<std::uintptr_t>(&seating), sitter_.innermost} {
    for (const Sitter::Call* call = call_.outer; call != nullptr; call = call->outer) {
      if (call->object == call_.object) throw ReentrantCall();
    }
    // A checked run must not depend on addresses.
    std::uint32_t& favourite =
        sitter_.favourites[Memory::simulated ? 0 : call_.object % sitter_.favourites.size()];
    seat_ = &seating.take(favourite);
    favourite = seat_->index;
    sitter_.innermost = &call_;
  }
  Sitting(const Sitting&) = delete;
  Sitting& operator=(const Sitting&) = delete;

  ~Sitting() {
    sitter_.innermost = call_.outer;
    // Release: pairs with the exchanges in Seating.
    if (seat_ != nullptr) seat_->taken.store(false, std::memory_order_release);
  }

  [[nodiscard]] Seat& seat() const { return *seat_; }

  // Runs code that cannot be undone. If it throws, the seat stays taken: to the algorithm its
  // thread has stopped for ever, which the others can bear.
  template <std::invocable Code>
  void commit_to(Code code) {
    ScopeExit stop([&] { seat_ = nullptr; });
    code();
    stop.dismiss();
  }

 private:
  Sitter& sitter_;
  const Sitter::Call call_;
  Seat* seat_ = nullptr;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SEATING_H_
