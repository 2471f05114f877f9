// The hierarchical back-off lock of Radović and Hagersten (book 7.7.1). The lock names its holder's
// cluster, and threads of other clusters stay away for longer. Deadlock-free; a cluster can starve.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_HIERARCHICAL_BACKOFF_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_HIERARCHICAL_BACKOFF_H_

#include <atomic>
#include <cstddef>
#include <limits>
#include "waitless/experiments/baselines/locks/clusters.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class HierarchicalBackoffLock {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit HierarchicalBackoffLock(std::size_t threads, std::size_t clusters = 2)
      : clusters_(threads, clusters) {}

  void lock(Thread me) {
    const std::size_t mine = clusters_.of(me);
    Backoff<Memory> local;
    Backoff<Memory> remote;
    while (true) {
      std::size_t holder = nobody;
      if (holder_.compare_exchange_strong(holder, mine, std::memory_order_acquire,
                                          std::memory_order_relaxed))  // Pairs with unlock().
        return;
      if (holder == mine) {
        local.pause();
      } else {
        for (int pauses = 0; pauses < remote_pauses; ++pauses) remote.pause();
      }
      Memory::spin_hint();
    }
  }

  void unlock(Thread /*me*/) { holder_.store(nobody, std::memory_order_release); }

 private:
  static constexpr std::size_t nobody = std::numeric_limits<std::size_t>::max();
  static constexpr int remote_pauses = 4;

  Clusters<Memory> clusters_;
  alignas(line<Memory>) typename Memory::template Atomic<std::size_t> holder_{nobody};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_HIERARCHICAL_BACKOFF_H_
