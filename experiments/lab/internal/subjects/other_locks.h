// The locks from outside the standard library: Abseil's and the book's.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_OTHER_LOCKS_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_OTHER_LOCKS_H_

#include <absl/synchronization/mutex.h>

#include <cstddef>
#include <string>
#include <type_traits>

#include "waitless/experiments/baselines/locks/anderson.h"
#include "waitless/experiments/baselines/locks/bakery.h"
#include "waitless/experiments/baselines/locks/clh.h"
#include "waitless/experiments/baselines/locks/composite.h"
#include "waitless/experiments/baselines/locks/filter.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/baselines/locks/peterson.h"
#include "waitless/experiments/baselines/locks/readers_writers.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/locks/timeout.h"
#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/registers/native_memory.h"

namespace waitless::internal::bench {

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

// Calls visit(std::type_identity<Mutex>(), subject) for each. The subject lacks `make`.
template <Storable Visit>
void for_each_other_lock(const Visit& visit) {
  visit(std::type_identity<AbseilMutex>(), Subject{.name = "absl::Mutex",
                                                   .family = "lock",
                                                   .progress = Progress::deadlock_free,
                                                   .usual = true});
  const auto book = [&]<Storable Mutex>(std::type_identity<Mutex> type, const std::string& name,
                                        bool usual = false,
                                        std::size_t max_threads = most_threads) {
    visit(type, Subject{.name = "lock/" + name,
                        .family = "lock",
                        .progress = Mutex::progress,
                        .usual = usual,
                        .max_threads = max_threads});
  };
  book(std::type_identity<baselines::BackoffLock<NativeMemory>>(), "backoff", true);
  book(std::type_identity<baselines::TasLock<NativeMemory>>(), "tas");
  book(std::type_identity<baselines::TtasLock<NativeMemory>>(), "ttas");
  book(std::type_identity<baselines::AndersonLock<NativeMemory>>(), "anderson");
  book(std::type_identity<baselines::ClhLock<NativeMemory>>(), "clh");
  book(std::type_identity<baselines::McsLock<NativeMemory>>(), "mcs");
  book(std::type_identity<baselines::TimeoutLock<NativeMemory>>(), "timeout");
  book(std::type_identity<baselines::CompositeLock<NativeMemory>>(), "composite");
  book(std::type_identity<baselines::ReadersWritersLock<NativeMemory>>(), "readers-writers");
  book(std::type_identity<baselines::PetersonLock<NativeMemory>>(), "peterson", false, 2);
  book(std::type_identity<baselines::FilterLock<NativeMemory>>(), "filter");
  book(std::type_identity<baselines::BakeryLock<NativeMemory>>(), "bakery");
}

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_SUBJECTS_OTHER_LOCKS_H_
