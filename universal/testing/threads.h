// Helpers for tests on real threads.

#ifndef WAITLESS_UNIVERSAL_TESTING_THREADS_H_
#define WAITLESS_UNIVERSAL_TESTING_THREADS_H_

#include <atomic>
#include <chrono>
#include <latch>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/universal/internal/tuning.h"

namespace waitless::test {

// Runs body(0) to body(count - 1), each on its own thread, starting together.
template <class Body>
void run_threads(int count, Body body) {
  std::latch start(count);
  std::vector<std::jthread> threads;
  threads.reserve(static_cast<std::size_t>(count));
  for (int index = 0; index < count; ++index) {
    threads.emplace_back([&, index] {
      start.arrive_and_wait();
      body(index);
    });
  }
}

// A thread that runs `body` up to its first call of Frozen::here(), and stays there until the
// Frozen is destroyed. On every other thread here() does nothing.
class Frozen {
 public:
  template <class Body>
  explicit Frozen(Body body)
      : thread_([this, body] {
          mine() = this;
          body();
        }) {
    arrived_.wait(false);
  }
  Frozen(const Frozen&) = delete;
  Frozen& operator=(const Frozen&) = delete;

  ~Frozen() {
    released_ = true;
    released_.notify_one();
  }

  static void here() {
    if (Frozen* self = std::exchange(mine(), nullptr)) {
      self->arrived_ = true;
      self->arrived_.notify_one();
      self->released_.wait(false);
    }
  }

 private:
  static Frozen*& mine() {
    thread_local Frozen* frozen = nullptr;
    return frozen;
  }

  std::atomic<bool> arrived_{false};
  std::atomic<bool> released_{false};
  std::jthread thread_;
};

// Tunings that make the rare paths common.
inline internal::Tuning tiny_log() { return {.min_slots = 4, .max_slots = 8, .max_spins = 4}; }

inline internal::Tuning always_announced() {
  return {.min_slots = 8, .max_slots = 8, .fast_rounds = 0, .max_spins = 4};
}

inline internal::Tuning checkpoints_by_replay() {
  return {.min_slots = 16,
          .max_slots = 16,
          .slow_copy = std::chrono::nanoseconds(0),
          .stride = 2,
          .takeover_lag = 5,
          .max_spins = 4,
          .handover_lag = 5};
}

inline internal::Tuning eager_loans() {
  return {.min_slots = 16, .max_spins = 4, .lending_calls = 2};
}

inline std::vector<internal::Tuning> all_tunings() {
  return {{}, tiny_log(), always_announced(), checkpoints_by_replay(), eager_loans()};
}

}  // namespace waitless::test

#endif  // WAITLESS_UNIVERSAL_TESTING_THREADS_H_
