// The choices that depend on how long things take. They affect speed only: whatever the clock
// says, every answer is safe and every wait is bounded.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_PACER_H_
#define WAITLESS_UNIVERSAL_INTERNAL_PACER_H_

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstdint>
#include <type_traits>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/segment.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/tuning.h"

namespace waitless::internal {

using Duration = std::chrono::nanoseconds;

template <Sequential T, MemoryPolicy Memory>
class Pacer {
 public:
  // Such a copy takes less time than reading the clock.
  static constexpr bool copies_are_free = std::is_trivially_copyable_v<T> && sizeof(T) <= 512;

  explicit Pacer(const Tuning& tuning) : tuning_(tuning) {}

  template <std::invocable Copy>
  void time_copy(Copy copy) {
    const Duration start = now();
    copy();
    if constexpr (!copies_are_free) {
      // The lesser of the last two, so that one preemption does not make the object look large.
      const Duration::rep took = (now() - start).count();
      copy_time_.store(std::min(took, last_copy_.exchange(took, advisory)), advisory);
    }
  }

  [[nodiscard]] Duration copy_time() const {
    return Duration(copies_are_free ? 0 : copy_time_.load(advisory));
  }

  [[nodiscard]] bool copies_are_slow() const { return copy_time() >= tuning_.slow_copy; }

  // Whether to copy a checkpoint rather than replay that many updates to get to it.
  [[nodiscard]] bool prefers_copy(std::uint64_t updates) const {
    const auto affordable = static_cast<std::uint64_t>(copy_time() / typical_update);
    return updates > tuning_.min_slots / 2 + affordable;
  }

  [[nodiscard]] Shape first_shape() const { return {.slots = tuning_.min_slots, .opened = now()}; }

  // A segment may cost each replica one copy, so it should last many times as long as a copy does.
  // It should be no longer than that needs, because it keeps its updates' arguments alive.
  [[nodiscard]] Shape next_shape(const Shape& last, std::uint32_t updates) const {
    Shape next{.number = last.number + 1, .base = last.base + updates, .slots = last.slots};
    if constexpr (!copies_are_free) {
      next.opened = now();
      const Duration wanted = copy_time() * copies_in_a_segment;
      Duration lasts = std::max(next.opened - last.opened, Duration(1));
      if (lasts > wanted * 8) next.slots = std::max(next.slots / 2, tuning_.min_slots);
      for (; lasts < wanted && next.slots * 2 <= tuning_.max_slots; lasts *= 2) next.slots *= 2;
    }
    return next;
  }

  // Spins until `done`, for about `patience` at most, and says whether it is done.
  template <std::predicate Done>
  bool wait(Duration patience, Done done) const {
    if (patience <= Duration(0) || tuning_.max_spins == 0) return done();
    const Duration deadline = Memory::now() + patience;
    for (std::uint32_t spins = 0; spins < tuning_.max_spins; ++spins) {
      if (done()) return true;
      if (Memory::now() >= deadline) break;
      Memory::spin_hint();
    }
    return false;
  }

  void pause(Duration length) const {
    wait(length, [] { return false; });
  }

 private:
  static constexpr Duration typical_update{100};
  static constexpr int copies_in_a_segment = 32;

  static Duration now() { return copies_are_free ? Duration(0) : Memory::now(); }

  const Tuning& tuning_;
  Atomic<Memory, Duration::rep> copy_time_{0};
  Atomic<Memory, Duration::rep> last_copy_{0};
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_PACER_H_
