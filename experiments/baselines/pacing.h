// How the baselines wait. Under the checker no wait keeps a count, so that a waiting loop returns
// to the state in which it began.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PACING_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PACING_H_

#include <chrono>
#include <cstddef>
#include "waitless/registers/memory.h"

namespace waitless::baselines {

// Spins, and then gives up the core, in case the awaited thread needs it.
template <MemoryPolicy Memory>
class Waiter {
 public:
  void pause() {
    if (Memory::simulated || ++spins_ < 128) {
      Memory::spin_hint();
    } else {
      Memory::yield();
    }
  }

 private:
  std::size_t spins_ = 0;
};

// Randomized exponential back-off (book 7.4). It waits for no other thread.
template <MemoryPolicy Memory>
class Backoff {
 public:
  void pause() {
    if constexpr (!Memory::simulated) {
      for (std::size_t left = limit_ / 2 + Memory::choose(limit_); left > 0; --left)
        Memory::spin_hint();
      if (limit_ < 1024) {
        limit_ *= 2;
      } else {
        Memory::yield();
      }
    }
  }

 private:
  std::size_t limit_ = 64;
};

template <MemoryPolicy Memory>
class Deadline {
 public:
  // The patience of try_lock(): under the checker, two looks at the clock.
  static constexpr std::chrono::microseconds usual{Memory::simulated ? 2 : 50};

  Deadline() = default;  // Never passes.
  explicit Deadline(std::chrono::nanoseconds patience)
      : start_(Memory::now()), patience_(patience) {}

  [[nodiscard]] bool passed() const {
    return patience_ != never && Memory::now() - start_ >= patience_;
  }

 private:
  static constexpr std::chrono::nanoseconds never = std::chrono::nanoseconds::max();

  std::chrono::nanoseconds start_{};
  std::chrono::nanoseconds patience_ = never;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PACING_H_
