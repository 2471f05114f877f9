// The sequential class alone, and behind each lock. Reads share the lock where it allows that.

#include <absl/synchronization/mutex.h>

#include <concepts>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <utility>
#include <vector>

#include "waitless/experiments/baselines/locks/anderson.h"
#include "waitless/experiments/baselines/locks/bakery.h"
#include "waitless/experiments/baselines/locks/clh.h"
#include "waitless/experiments/baselines/locks/composite.h"
#include "waitless/experiments/baselines/locks/filter.h"
#include "waitless/experiments/baselines/locks/locked.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/baselines/locks/peterson.h"
#include "waitless/experiments/baselines/locks/readers_writers.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/locks/timeout.h"
#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {
namespace {

struct NoMutex {
  static void lock() {}
  static void unlock() {}
};

class AbseilMutex {
 public:
  // A build of Abseil with assertions would otherwise search for deadlocks on every call.
  AbseilMutex() { absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore); }
  void lock() { mutex_.Lock(); }
  void unlock() { mutex_.Unlock(); }
  void lock_shared() { mutex_.ReaderLock(); }
  void unlock_shared() { mutex_.ReaderUnlock(); }

 private:
  absl::Mutex mutex_;
};

template <std::default_initializable Mutex>
class Behind {
 public:
  explicit Behind(const Setup& setup) : state_(setup.workload.initial) {}

  Value update(Thread /*me*/, Operation operation) {
    const std::scoped_lock lock(mutex_);
    return state_.update(operation);
  }
  Value read(Thread /*me*/, Operation operation) {
    const std::conditional_t<baselines::SharedLock<Mutex>, std::shared_lock<Mutex>,
                             std::scoped_lock<Mutex>>
        lock(mutex_);
    return state_.read(operation);
  }
  Value digest() { return state_.digest(); }

 private:
  Mutex mutex_;
  State state_;
};

template <template <class> class Lock>
class BehindBaseline {
 public:
  explicit BehindBaseline(const Setup& setup) : object_(setup.workload.initial, setup.threads) {}

  Value update(Thread me, Operation operation) {
    return object_.update_as(me, [operation](State& state) { return state.update(operation); });
  }
  Value read(Thread me, Operation operation) {
    return object_.read_as(me, [operation](const State& state) { return state.read(operation); });
  }
  Value digest() { return object_.read_as(Thread(0), &State::digest); }

 private:
  baselines::Locked<State, Lock> object_;
};

template <std::default_initializable Mutex>
Subject system_lock(const std::string& name) {
  return {.name = name,
          .family = "lock",
          .progress = Progress::deadlock_free,
          .make = make<Behind<Mutex>>,
          .usual = true};
}

template <template <class> class Lock>
Subject baseline_lock(const std::string& name, bool usual = false,
                      std::size_t max_threads = most_threads) {
  return {.name = name,
          .family = "lock",
          .progress = Lock<NativeMemory>::progress,
          .make = make<BehindBaseline<Lock>>,
          .usual = usual,
          .max_threads = max_threads};
}

}  // namespace

Subject bare_subject() {
  return {.name = "bare",
          .family = "reference",
          .make = make<Behind<NoMutex>>,
          .usual = true,
          .max_threads = 1};
}

std::vector<Subject> lock_subjects() {
  return {system_lock<std::mutex>("std::mutex"),
          system_lock<std::shared_mutex>("std::shared_mutex"),
          system_lock<AbseilMutex>("absl::Mutex"),
          baseline_lock<baselines::BackoffLock>("lock/backoff", true),
          baseline_lock<baselines::TasLock>("lock/tas"),
          baseline_lock<baselines::TtasLock>("lock/ttas"),
          baseline_lock<baselines::AndersonLock>("lock/anderson"),
          baseline_lock<baselines::ClhLock>("lock/clh"),
          baseline_lock<baselines::McsLock>("lock/mcs"),
          baseline_lock<baselines::TimeoutLock>("lock/timeout"),
          baseline_lock<baselines::CompositeLock>("lock/composite"),
          baseline_lock<baselines::ReadersWritersLock>("lock/readers-writers"),
          baseline_lock<baselines::PetersonLock>("lock/peterson", false, 2),
          baseline_lock<baselines::FilterLock>("lock/filter"),
          baseline_lock<baselines::BakeryLock>("lock/bakery")};
}

}  // namespace waitless::internal::bench
