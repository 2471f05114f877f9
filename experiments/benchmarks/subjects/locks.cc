// The sequential class behind a lock. Reads share the lock where it allows that.

#include <absl/synchronization/mutex.h>

#include <concepts>
#include <mutex>
#include <shared_mutex>
#include <utility>

#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"
#include "waitless/experiments/benchmarks/targets.h"

namespace waitless::bench {
namespace {

template <typename L>
concept LockKind = std::constructible_from<typename L::Writer, typename L::Mutex&> &&
                   std::constructible_from<typename L::Reader, typename L::Mutex&>;

struct Exclusive {
  using Mutex = std::mutex;
  using Writer = std::lock_guard<Mutex>;
  using Reader = Writer;
};

struct Shared {
  using Mutex = std::shared_mutex;
  using Writer = std::lock_guard<Mutex>;
  using Reader = std::shared_lock<Mutex>;
};

struct Abseil {
  struct Mutex : absl::Mutex {
    // A build of Abseil with assertions would otherwise search for deadlocks on every call.
    Mutex() { absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore); }
  };
  struct Writer : absl::MutexLock {
    explicit Writer(Mutex& mutex) : MutexLock(&mutex) {}
  };
  struct Reader : absl::ReaderMutexLock {
    explicit Reader(Mutex& mutex) : ReaderMutexLock(&mutex) {}
  };
};

template <LockKind Lock>
struct Behind {
  template <SequentialState State>
  class Locked {
   public:
    Locked(State initial, const Setup& /*setup*/) : state_(std::move(initial)) {}

    Result update(Operation operation) {
      const typename Lock::Writer lock(mutex_);
      return state_.update(operation);
    }
    Result read(Operation operation) {
      const typename Lock::Reader lock(mutex_);
      return state_.read(operation);
    }
    [[nodiscard]] const State& snapshot() const { return state_; }

   private:
    typename Lock::Mutex mutex_;
    State state_;
  };
};

const Registration std_mutex({.name = mutex_subject,
                              .measure = measure<Behind<Exclusive>::Locked>,
                              .rank = 10});
const Registration std_shared_mutex({.name = "std::shared_mutex",
                                     .measure = measure<Behind<Shared>::Locked>,
                                     .rank = 11});
const Registration absl_mutex({.name = "absl::Mutex",
                               .measure = measure<Behind<Abseil>::Locked>,
                               .rank = 12});

}  // namespace
}  // namespace waitless::bench
