// The filter lock: Peterson's, with a level for each thread but one (book 2.5). Starvation-free,
// though a waiter may be overtaken any number of times.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FILTER_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FILTER_H_

#include <atomic>
#include <cstddef>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class FilterLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;

  explicit FilterLock(std::size_t threads) : levels_(threads), victims_(threads) {}

  void lock(Thread me) {
    auto& mine = levels_[me];
    for (std::size_t level = 1; level < levels_.size(); ++level) {
      mine.store(level);
      victims_[level].store(me.index());
      Waiter<Memory> waiter;
      while (has_rival(me, level) && victims_[level].load() == me.index()) waiter.pause();
    }
  }

  // Pairs with the loads in has_rival().
  void unlock(Thread me) { levels_[me].store(0, std::memory_order_release); }

 private:
  bool has_rival(Thread me, std::size_t level) {
    for (std::size_t other = 0; other < levels_.size(); ++other) {
      if (other != me.index() && levels_[other].load() >= level) return true;
    }
    return false;
  }

  PerThread<typename Memory::template Atomic<std::size_t>, Memory> levels_;
  PerThread<typename Memory::template Atomic<std::size_t>, Memory> victims_;  // By level.
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_FILTER_H_
