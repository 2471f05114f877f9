// Lends a seat to a thread that keeps coming back to it, so that it enters with no
// read-modify-write.
//
// A lent seat stays taken. Its thread shows that it is in a call on its pass, which no other thread
// writes, and anybody may recall the seat between calls. At least one side sees the other's write:
//
//   the owner:   set `inside`, light fence, read that the loan stands
//   a recaller:  mark the loan recalled, heavy fence, read that `inside` is clear
//
// A recalled seat goes to whoever ends the loan first, the owner included.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_PASSES_H_
#define WAITLESS_UNIVERSAL_INTERNAL_PASSES_H_

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

#include "waitless/registers/memory.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/table.h"

namespace waitless::internal {

template <Storable Seat, MemoryPolicy Memory>
class alignas(cache_line) Pass {
 public:
  // For the owner; true only in a child process, of a thread that the fork left behind. Acquire:
  // pairs with the last call's end, whose thread may have been another with the same token.
  [[nodiscard]] bool is_in_use() const { return inside_.load(std::memory_order_acquire); }

  // For the owner, after is_in_use(). If it fails, the owner must surrender().
  [[gnu::always_inline]] bool enter() {
    inside_.store(true, std::memory_order_relaxed);  // The fence pairs with the one in recall().
    Memory::light_fence();
    return state_in(loan_.load(std::memory_order_relaxed)) == lent;
  }

  // Release: pairs with is_inside() and is_in_use().
  void leave() { inside_.store(false, std::memory_order_release); }

  [[nodiscard]] Seat& seat() const { return *seat_.read(); }

  // Gives up the loan and the pass.
  [[gnu::noinline]] void surrender() {
    if (state_in(loan_.exchange(in_state(loan_.load(), ended))) != ended) seat().leave();
    inside_.store(false);
    owner.store(0);
  }

  // For a new owner, who holds the seat.
  void lend(Seat& seat, std::uint32_t own_index) {
    const std::uint64_t last = loan_.load();
    seat_.write(&seat);
    seat.lent_through.store(own_index + 1);
    leave();
    loan_.store((((last >> serial_shift) + 1) << serial_shift) |
                (std::uint64_t{seat.index} << state_bits) | lent);
  }

  // True if the caller now holds the seat. If not, another caller did at some time meanwhile.
  bool recall(const Seat& seat) {
    std::uint64_t loan = loan_.load();
    if (state_in(loan) == ended || ((loan >> state_bits) & index_mask) != seat.index || is_inside())
      return false;
    std::uint64_t marked = in_state(loan, recalled);
    if (!loan_.compare_exchange_strong(loan, marked) && loan != marked) return false;
    Memory::heavy_fence();
    return !is_inside() && loan_.compare_exchange_strong(marked, in_state(marked, ended));
  }

  Atomic<Memory, std::uintptr_t> owner{0};  // Only the owner gives a pass up.

 private:
  // A loan is a serial number, the seat's index and a state.
  static constexpr std::uint64_t ended = 0;
  static constexpr std::uint64_t lent = 1;
  static constexpr std::uint64_t recalled = 2;
  static constexpr unsigned state_bits = 2;
  static constexpr unsigned serial_shift = state_bits + index_bits;

  static std::uint64_t state_in(std::uint64_t loan) { return loan % (1U << state_bits); }
  static std::uint64_t in_state(std::uint64_t loan, std::uint64_t state) {
    return loan - state_in(loan) + state;
  }

  // Unlike a load, this cannot say yes of a call that has ended, which keeps max_threads exact.
  bool is_inside() {
    bool yes = true;
    return inside_.compare_exchange_strong(yes, true);
  }

  Atomic<Memory, bool> inside_{false};
  Atomic<Memory, std::uint64_t> loan_{ended};
  Plain<Memory, Seat*> seat_;
};

// Its address is the thread's token, so the passes of a thread that has ended go to the next with
// that address.
struct Wallet {
  [[nodiscard]] std::uintptr_t token() const { return reinterpret_cast<std::uintptr_t>(this); }

  std::uint32_t last = 0;  // Where its pass is, in the object that last lent it a seat.
};

// A thread has at most one. Those for which none is left take their seats as usual.
template <Storable Seat, MemoryPolicy Memory>
class Passes {
 public:
  using OwnPass = Pass<Seat, Memory>;

  explicit Passes(std::uint32_t wanted) : count_(std::min(wanted, capacity)) {}

  [[gnu::always_inline]] OwnPass* find(const Wallet& wallet) {
    OwnPass& pass = passes_[wallet.last];
    // Relaxed: only this thread ever puts its token there, or takes it away.
    return pass.owner.load(std::memory_order_relaxed) == wallet.token() ? &pass : nullptr;
  }

  // For a thread that took the seat. It stays taken if this succeeds.
  bool lend(Seat& seat, Wallet& wallet) {
    for (const bool claims : {false, true}) {
      // From the last one on, so that a thread tends to have the same in every object.
      for (std::uint32_t tried = 0; tried < count_; ++tried) {
        const std::uint32_t index = (wallet.last + tried) % count_;
        std::uintptr_t owner = passes_[index].owner.load();
        const bool is_inherited = owner == wallet.token();
        if (is_inherited || (claims && owner == 0 &&
                             passes_[index].owner.compare_exchange_strong(owner, wallet.token()))) {
          wallet.last = index;
          if (!is_inherited) passes_[index].lend(seat, index);
          return !is_inherited;
        }
      }
    }
    return false;
  }

  bool recall(const Seat& seat) {
    const std::uint32_t through = seat.lent_through.load();
    return through != 0 && passes_[through - 1].recall(seat);
  }

 private:
  static constexpr std::uint32_t capacity = 16;

  const std::uint32_t count_;
  std::array<OwnPass, capacity> passes_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_PASSES_H_
