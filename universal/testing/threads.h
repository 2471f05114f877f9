// Helpers for tests on real threads.

#ifndef WAITLESS_UNIVERSAL_TESTING_THREADS_H_
#define WAITLESS_UNIVERSAL_TESTING_THREADS_H_

#include <atomic>
#include <chrono>
#include <latch>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/universal/internal/advice/tuning.h"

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
inline internal::Tuning tiny_log() { return {.min_entries = 4, .max_entries = 8}; }

inline internal::Tuning always_announced() {
  return {.min_entries = 8, .max_entries = 8, .fast_rounds = 0};
}

inline internal::Tuning checkpoints_by_replay() {
  return {.min_entries = 16, .max_entries = 16, .slow_copy = {}, .near_lag = 1, .far_lag = 2};
}

// Every thread counts as busy, finds its rivals busy, and has its core for no time.
inline internal::Tuning eager_advice() {
  return {.min_entries = 16,
          .max_entries = 16,
          .near_lag = 0,
          .far_lag = 1,
          .busy_updates = 0,
          .max_looks = 2,
          .housekeeping_calls = 2,
          .time_slice = std::chrono::microseconds(20),
          .max_yields = 1};
}

inline std::vector<internal::Tuning> all_tunings() {
  return {{}, tiny_log(), always_announced(), checkpoints_by_replay(), eager_advice()};
}

}  // namespace waitless::test

#endif  // WAITLESS_UNIVERSAL_TESTING_THREADS_H_
