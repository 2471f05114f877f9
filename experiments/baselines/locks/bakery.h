// Lamport's bakery lock (book 2.7). First come, first served. Labels have 64 bits and never wrap.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_BAKERY_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_BAKERY_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <utility>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class BakeryLock {
 public:
  static constexpr Progress progress = Progress::starvation_free;

  explicit BakeryLock(std::size_t threads) : customers_(threads) {}

  void lock(Thread me) {
    customers_[me].interested.store(true);
    std::uint64_t label = 0;
    for (std::size_t other = 0; other < customers_.size(); ++other) {
      label = std::max(label, customers_[other].label.load() + 1);
    }
    customers_[me].label.store(label);
    for (std::size_t other = 0; other < customers_.size(); ++other) {
      if (other == me.index()) continue;
      Waiter<Memory> waiter;
      while (customers_[other].interested.load() &&
             std::pair(customers_[other].label.load(), other) < std::pair(label, me.index())) {
        waiter.pause();
      }
    }
  }

  // Pairs with the load of `interested` in lock().
  void unlock(Thread me) { customers_[me].interested.store(false, std::memory_order_release); }

 private:
  struct Customer {
    typename Memory::template Atomic<bool> interested{false};
    typename Memory::template Atomic<std::uint64_t> label{0};
  };

  PerThread<Customer, Memory> customers_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_BAKERY_H_
