// The bracket around a call of the textbook and copying constructions. The index of the caller's
// seat is the thread index that the algorithm uses.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SITTING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SITTING_H_

#include <array>
#include <concepts>
#include <cstdint>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/heap.h"
#include "waitless/universal/internal/scope_exit.h"
#include "waitless/universal/internal/seating.h"
#include "waitless/universal/internal/table.h"

namespace waitless::internal {

// What every seat has.
template <MemoryPolicy Memory>
struct alignas(cache_line) Chair {
  explicit Chair(std::uint32_t position) : index(position) {}

  const std::uint32_t index;
  Occupancy<Memory> taken;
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
    seat_ = seating.try_take(favourite);
    if (seat_ == nullptr) seat_ = &seating.search([](const Seat& /*seat*/) { return false; });
    favourite = seat_->index;
    sitter_.innermost = &call_;
  }
  Sitting(const Sitting&) = delete;
  Sitting& operator=(const Sitting&) = delete;

  ~Sitting() {
    sitter_.innermost = call_.outer;
    if (seat_ != nullptr) seat_->taken.clear();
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

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SITTING_H_
