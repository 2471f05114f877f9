// The progress conditions (Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor
// Programming, 2nd ed., section 3.8).
//
//   static_assert(waitless::WaitFree<int>::progress == waitless::Progress::wait_free);

#ifndef WAITLESS_REGISTERS_PROGRESS_H_
#define WAITLESS_REGISTERS_PROGRESS_H_

#include <concepts>
#include <cstdint>
#include <string_view>

namespace waitless {

enum class Progress : std::uint8_t {
  none,              // Nothing is promised.
  deadlock_free,     // Some call ends, if every thread keeps taking steps.
  starvation_free,   // Every call ends, if every thread keeps taking steps.
  obstruction_free,  // A call ends if it runs alone for long enough.
  lock_free,         // Some call ends, whatever the threads do.
  wait_free,         // Every call ends in finitely many of its own steps.
};

// Whether whatever has the condition `strong` also has `weak`. The order is partial.
constexpr bool implies(Progress strong, Progress weak) {
  if (weak == Progress::starvation_free) return strong == weak || strong == Progress::wait_free;
  if (weak == Progress::deadlock_free && strong == Progress::obstruction_free) return false;
  return strong >= weak;
}

// The strongest condition that all the given ones imply: the most that a whole made of such parts
// can promise.
template <std::same_as<Progress>... Others>
constexpr Progress weakest(Progress first, Others... others) {
  Progress common = Progress::wait_free;
  while (!(implies(first, common) && ... && implies(others, common))) {
    common = static_cast<Progress>(static_cast<int>(common) - 1);
  }
  return common;
}

// "wait-free", "lock-free" and so on.
constexpr std::string_view name_of(Progress progress) {
  switch (progress) {
    case Progress::deadlock_free:
      return "deadlock-free";
    case Progress::starvation_free:
      return "starvation-free";
    case Progress::obstruction_free:
      return "obstruction-free";
    case Progress::lock_free:
      return "lock-free";
    case Progress::wait_free:
      return "wait-free";
    case Progress::none:
      break;
  }
  return "none";
}

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_PROGRESS_H_
