// A thread frozen inside its own update of a WaitFree object.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_STALLED_UPDATE_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_STALLED_UPDATE_H_

#include <latch>
#include <thread>
#include <utility>

#include "waitless/experiments/benchmarks/states.h"
#include "waitless/universal/wait_free.h"

namespace waitless::bench {

// The thread is inside the operation when the constructor returns, and stays until destruction.
// The operation changes nothing. No other thread may be calling during construction, or it could
// do the operation on this one's behalf.
class StalledUpdate {
 public:
  template <SequentialState State>
  explicit StalledUpdate(WaitFree<State>& object)
      : thread_([this, &object] {
          pending() = this;
          object.update([](State& /*state*/) { stall_if_pending(); });
        }) {
    entered_.wait();
  }
  StalledUpdate(const StalledUpdate&) = delete;
  StalledUpdate& operator=(const StalledUpdate&) = delete;
  StalledUpdate(StalledUpdate&&) = delete;
  StalledUpdate& operator=(StalledUpdate&&) = delete;
  ~StalledUpdate() { released_.count_down(); }

 private:
  // Other threads replay the operation, and must pass straight through it.
  static StalledUpdate*& pending() {
    thread_local StalledUpdate* stall = nullptr;
    return stall;
  }

  static void stall_if_pending() {
    if (StalledUpdate* stall = std::exchange(pending(), nullptr)) {
      stall->entered_.count_down();
      stall->released_.wait();
    }
  }

  std::latch entered_{1};
  std::latch released_{1};
  std::jthread thread_;  // Last, so that it starts after the latches exist and ends before they go.
};

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_MEMORY_STALLED_UPDATE_H_
