// The cohort lock of Dice, Marathe and Shavit (book 7.7.2 and 7.7.3). A thread holds it when it has
// its cluster's MCS lock and its cluster has the global back-off lock. The cluster keeps the global
// lock while its threads wait, for at most `pass_limit` hand-overs in a row.
//
// Deadlock-free. A cluster can starve, since the global lock is not fair.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_COHORT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_COHORT_H_

#include <cstddef>
#include "waitless/experiments/baselines/locks/clusters.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class CohortLock {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit CohortLock(std::size_t threads, std::size_t clusters = 2,
                      std::size_t pass_limit = Memory::simulated ? 1 : 64)
      : clusters_(threads, clusters), cohorts_(clusters, threads), pass_limit_(pass_limit) {}

  void lock(Thread me) {
    Cohort& cohort = cohorts_[clusters_.of(me)];
    cohort.lock.lock(me);
    if (cohort.passes.read() == 0) global_.lock();
  }

  void unlock(Thread me) {
    Cohort& cohort = cohorts_[clusters_.of(me)];
    if (cohort.lock.alone(me) || cohort.passes.read() == pass_limit_) {
      cohort.passes.write(0);
      global_.unlock();  // Another thread of the cluster may have locked it.
    } else {
      ++cohort.passes.modify();
    }
    cohort.lock.unlock(me);
  }

 private:
  struct Cohort {
    explicit Cohort(std::size_t threads) : lock(threads) {}

    McsLock<Memory> lock;
    // Hand-overs since the cluster took the global lock: the book's passedLocally and TurnArbiter.
    typename Memory::template Plain<std::size_t> passes;
  };

  Clusters<Memory> clusters_;
  Array<Cohort, Memory> cohorts_;
  std::size_t pass_limit_;
  alignas(line<Memory>) BackoffLock<Memory> global_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_COHORT_H_
