// A sorted list under one lock (book 9.4). Deadlock-free.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_COARSE_LIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_COARSE_LIST_H_

#include <concepts>
#include <cstddef>
#include <mutex>
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/sets/chain.h"

namespace waitless::baselines {

template <std::totally_ordered Key, MemoryPolicy Memory = NativeMemory>
class CoarseList {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit CoarseList(std::size_t /*threads*/) {}

  bool insert(Thread /*me*/, const Key& key) {
    const std::scoped_lock hold(lock_);
    return chain_.insert(key);
  }

  bool erase(Thread /*me*/, const Key& key) {
    const std::scoped_lock hold(lock_);
    return chain_.erase(key);
  }

  bool contains(Thread /*me*/, const Key& key) {
    const std::scoped_lock hold(lock_);
    return chain_.contains(key);
  }

 private:
  alignas(line<Memory>) BackoffLock<Memory> lock_;
  Chain<Key, Memory> chain_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_COARSE_LIST_H_
