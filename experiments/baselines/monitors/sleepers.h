// A monitor for state that is kept in atomics, so that a thread enters it only to sleep or to wake
// a sleeper.
//
//   sleepers.wait_until([&] { return ready.load(); });    ready.store(true);
//                                                         sleepers.wake_all();
//
// The state must be read and written with sequential consistency. Then either the sleeper sees the
// change or the waker sees the sleeper, and no wake-up is lost (book 8.2.2).

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MONITORS_SLEEPERS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MONITORS_SLEEPERS_H_

#include <concepts>
#include <mutex>
#include "waitless/experiments/baselines/monitors/monitor.h"

namespace waitless::baselines {

template <BlockingMemoryPolicy Memory>
class Sleepers {
 public:
  // `attempt` is not called again once it has returned true.
  template <std::predicate Attempt>
  void wait_until(Attempt attempt) {
    Backoff<Memory> backoff;
    for (int tries = tries_before_sleep<Memory>; tries > 0; --tries, backoff.pause()) {
      if (attempt()) return;
    }
    std::unique_lock lock(mutex_);
    for (any_.store(true); !attempt(); any_.store(true)) changed_.wait(lock);
  }

  void wake_all() {
    if (!any_.load()) return;
    const std::scoped_lock lock(mutex_);
    any_.store(false);
    changed_.notify_all();
  }

 private:
  typename Memory::template Atomic<bool> any_{false};
  typename Memory::Mutex mutex_;
  typename Memory::ConditionVariable changed_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MONITORS_SLEEPERS_H_
