// Entering a monitor and waiting in it (book 8.2). A monitor is a mutex with conditions on which
// its holder can sleep. To sleep and be woken takes microseconds, so on real threads both functions
// back off a few times first. Under the checker they are lock() and wait().

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MONITORS_MONITOR_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MONITORS_MONITOR_H_

#include <concepts>
#include <mutex>
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory>
inline constexpr int tries_before_sleep = Memory::simulated ? 0 : 5;

template <BlockingMemoryPolicy Memory>
using MonitorLock = std::unique_lock<typename Memory::Mutex>;

template <BlockingMemoryPolicy Memory>
MonitorLock<Memory> enter(typename Memory::Mutex& mutex) {
  Backoff<Memory> backoff;
  for (int tries = tries_before_sleep<Memory>; tries > 0; --tries, backoff.pause()) {
    if (mutex.try_lock()) return MonitorLock<Memory>(mutex, std::adopt_lock);
  }
  return MonitorLock<Memory>(mutex);
}

// Returns with the lock held and `is_met` true.
template <BlockingMemoryPolicy Memory, std::predicate Condition>
void await(MonitorLock<Memory>& lock, typename Memory::ConditionVariable& signal,
           Condition is_met) {
  Backoff<Memory> backoff;
  for (int tries = tries_before_sleep<Memory>; tries > 0; --tries) {
    if (is_met()) return;
    lock.unlock();
    backoff.pause();
    lock = enter<Memory>(*lock.mutex());
  }
  while (!is_met()) signal.wait(lock);
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MONITORS_MONITOR_H_
