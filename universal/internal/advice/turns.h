// Back-off for the copying constructions. It is advice: neither safety nor progress depends on it,
// and every wait ends after a bounded number of steps, whatever the clock does.
//
// An update is several times faster when the object's cache lines are already in its core. So when
// threads that update without pause collide, the one that has had its turn waits before its next
// update, and the other runs alone. A thread that pauses between its calls does not wait.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_TURNS_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_TURNS_H_

#include <algorithm>
#include <bit>
#include <chrono>
#include <concepts>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/wait_budget.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal::copying {

// Spins for once to twice `least`, so that threads which start together do not end together, or
// until done(). Gives the time that it spent.
template <MemoryPolicy Memory, std::predicate Done = std::false_type>
[[gnu::noinline]] Duration pause(WaitBudget<Memory>& budget, Duration least, Done done = {}) {
  const Duration before = budget.left();
  if (!budget.is_spent()) budget.wait(done, least + (Memory::now() % least));
  return before - budget.left();
}

// How long a caller that has announced its update waits for help before it copies the object
// itself. As in P-Sim, this grows while others do the work, so that few threads copy at once.
template <MemoryPolicy Memory>
class Patience {
 public:
  template <std::predicate Served>
  void wait(WaitBudget<Memory>& budget, Served served) const {
    if (length_ >= step) pause(budget, length_, served);
  }

  void adapt(bool was_helped) {
    length_ = was_helped ? std::min((2 * length_) + step, most) : length_ / 4;
  }

 private:
  static constexpr std::chrono::nanoseconds step{250};
  static constexpr std::chrono::nanoseconds most{8000};

  std::chrono::nanoseconds length_{0};
};

// One slot's record of its updates, which decides when it gives the others a turn.
template <MemoryPolicy Memory>
class Turns {
 public:
  void before_update(WaitBudget<Memory>& budget) {
    if (collided_) [[unlikely]]
      end_turn(budget);
    ++updates_;
  }

  // Whether an update that need not help should look through that many slots for one to help. Just
  // after a collision that this slot followed with no pause, other updates most likely have a
  // running caller. Long after the last, it looks at 2 slots an update on average, so that idle
  // ones cost nothing.
  [[nodiscard]] bool should_look(std::uint32_t slots) const {
    if (updates_ <= min_updates) return !busy_;
    return updates_ - last_collision_ <= 4 * min_updates ||
           (updates_ & ((std::bit_ceil(slots) - 1) / 2)) == 0;
  }

  // These go round the extra work that an update does because it met another thread's. One
  // collision ends no turn, because the other thread may have no more to do.
  void begin_collision() {
    count_collision();
    collided_ = is_crowded() || (updates_ >= min_updates && streak_ > 1);
    if (collided_) collided_at_ = Memory::now();
  }
  void end_collision() {
    if (!collided_) return;
    const std::chrono::nanoseconds now = Memory::now();
    price_ = now - std::exchange(collided_at_, now);
  }

  // For a thread that has beaten another, which may never win unless it is given a turn.
  void note_loser() {
    count_collision();
    collided_ = is_crowded() || updates_ >= min_updates;
    if (collided_) collided_at_ = Memory::now();
    price_ = max_gap;
  }

 private:
  // A turn starts with collisions, which must not end it too. The checker's runs are short.
  static constexpr std::int64_t min_updates = Memory::simulated ? 1 : 16;
  // Unless there are this many, which means that more threads want a turn than are waiting for one.
  static constexpr std::int64_t crowd = Memory::simulated ? 1 : 5;
  // A thread is not busy if it works for longer than this between two calls.
  static constexpr std::chrono::nanoseconds max_gap{1000};
  // Long enough to repay the ten or so cache misses with which a turn starts.
  static constexpr std::chrono::nanoseconds min_turn{8000};

  void count_collision() {
    if (updates_ - std::exchange(last_collision_, updates_) > 4 * min_updates) streak_ = 0;
    ++streak_;
  }

  [[nodiscard]] bool is_crowded() const { return updates_ <= min_updates && streak_ >= crowd; }

  [[gnu::noinline]] void end_turn(WaitBudget<Memory>& budget) {
    const std::chrono::nanoseconds now = Memory::now();
    const std::chrono::nanoseconds gap = now - collided_at_;
    // The mean shows up a thread that calls in bursts, and may have a deadline.
    busy_ = gap <= max_gap && (now - started_at_) / updates_ <= min_turn + (2 * price_);
    started_at_ = now;
    if (busy_) {
      // Waiting wastes the work that could be done between calls, and spares the collisions. It
      // pays while that work is less than about half the price of one.
      gain_ += (std::min(price_ / 2, max_gap) - gap - gain_) / 8;
      wait_ = std::clamp(is_crowded() ? wait_ * 2 : wait_ - (wait_ / 8), min_turn, 4 * min_turn);
      if (gain_.count() >= 0) started_at_ += pause(budget, wait_);
    }
    collided_ = false;
    updates_ = last_collision_ = streak_ = 0;
  }

  std::int64_t updates_ = 0;         // In this turn.
  std::int64_t last_collision_ = 0;  // As a number of updates.
  std::int64_t streak_ = 0;          // Collisions with few updates between them.
  bool collided_ = false;            // The last update ended this turn.
  bool busy_ = false;
  std::chrono::nanoseconds started_at_{0};
  std::chrono::nanoseconds collided_at_{0};
  std::chrono::nanoseconds price_{0};
  std::chrono::nanoseconds gain_{0};  // What waiting gains, as a moving average.
  std::chrono::nanoseconds wait_{min_turn};
};

// Goes round the tries of a WaitFreeByCopy update after its first.
template <MemoryPolicy Memory>
class Collision {
 public:
  // It has not `collided` if its first try ran out of memory.
  template <Storable Slots, std::predicate Served>
  Collision(Turns<Memory>& turns, Patience<Memory>& patience, bool collided, const Slots& slots,
            WaitBudget<Memory>& budget, Served served)
      : turns_(turns), patience_(patience), collided_(collided) {
    if (!collided) return;
    turns.begin_collision();
    // Two threads gain nothing by it: one runs both updates either way.
    if (slots.size() > 2) patience.wait(budget, served);
  }

  void end(bool was_helped) {
    patience_.adapt(was_helped);
    if (collided_) turns_.end_collision();
  }

 private:
  Turns<Memory>& turns_;
  Patience<Memory>& patience_;
  const bool collided_;
};

// The losers of LockFreeByCopy's races. The thread that has the cache lines wins nearly every one,
// so it must be told of them.
template <MemoryPolicy Memory>
class Losers {
 public:
  static constexpr std::chrono::nanoseconds first_pause{250};

  // Between the tries of one update. Each pause is longer than the last.
  void back_off(WaitBudget<Memory>& budget, std::chrono::nanoseconds& least) {
    someone_lost_.store(true, advisory);
    pause(budget, std::exchange(least, std::min(2 * least, max_pause)));
  }

  void tell(Plain<Memory, Turns<Memory>>& winner) {
    if (!someone_lost_.load(advisory)) return;
    someone_lost_.store(false, advisory);
    winner.modify().note_loser();
  }

 private:
  static constexpr std::chrono::nanoseconds max_pause{4000};

  Atomic<Memory, bool> someone_lost_{false};
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_TURNS_H_
