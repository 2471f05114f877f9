// The seats of WaitFree and LockFree. A caller takes the one that it had, or one with a recent
// replica; a regular caller gets its seat on loan.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SEATS_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SEATS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/passes.h"
#include "waitless/universal/internal/seat.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/threads/slot_table.h"

namespace waitless::internal {

template <Sequential T, MemoryPolicy Memory>
class Seats : public SlotTable<Seat<T, Memory>, Memory> {
 public:
  using OwnPass = Pass<Seat<T, Memory>, Memory>;

  Seats(Heap<Memory>& heap, std::optional<std::size_t> max_threads, std::uint32_t passes)
      : SlotTable<Seat<T, Memory>, Memory>(heap, max_threads), passes_(passes) {}

  bool lend(Seat<T, Memory>& seat, Wallet& wallet) { return passes_.lend(seat, wallet); }

  // Enters the seat that is lent to the caller, and gives its pass; or null. As in try_take(), a
  // search is looked for first, so that the caller does not jump ahead of it.
  [[gnu::always_inline]] OwnPass* try_enter(const Wallet& wallet) {
    OwnPass* pass = passes_.find(wallet);
    if (pass == nullptr || pass->is_in_use() || this->is_searched()) [[unlikely]]
      return nullptr;
    if (pass->enter()) [[likely]]
      return pass;
    pass->surrender();
    return nullptr;
  }

  // Takes that very seat if nobody is in it, even if it is lent. The caller must hold no other.
  bool try_vacant(Seat<T, Memory>& seat) {
    if (this->is_searched()) return false;
    return seat.taken.seems_set() ? passes_.recall(seat) : seat.taken.try_set();
  }

  // Takes some seat, for choice the one with the newest replica.
  [[gnu::noinline]] Seat<T, Memory>& take_any(std::uint32_t hopeful_scans) {
    if (const Seat<T, Memory>* best = newest_free()) {
      if (Seat<T, Memory>* seat = this->try_take(best->index)) return *seat;
    }
    return this->search([this](const Seat<T, Memory>& seat) { return passes_.recall(seat); },
                        hopeful_scans);
  }

  [[nodiscard]] const Seat<T, Memory>* newest_free() const {
    const Seat<T, Memory>* best = nullptr;
    std::pair<std::uint64_t, std::uint64_t> best_age;
    for (std::uint32_t index = 0; index < this->size(); ++index) {
      const Seat<T, Memory>& seat = (*this)[index];
      if (seat.taken.seems_set()) continue;
      const std::pair age(seat.segment_number.load(advisory), seat.passed.load(advisory));
      if (best == nullptr || age > best_age) {
        best = &seat;
        best_age = age;
      }
    }
    return best;
  }

 private:
  Passes<Seat<T, Memory>, Memory> passes_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SEATS_H_
