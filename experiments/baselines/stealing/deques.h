// A work-stealing deque for each thread, and the choice of one to steal from (book 16.4.1).

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_DEQUES_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_DEQUES_H_

#include <cstddef>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/stealing/deque.h"

namespace waitless::baselines {

template <Stealable Task, MemoryPolicy Memory = NativeMemory>
class Deques {
 public:
  using Deque = WorkStealingDeque<Task, Memory>;

  explicit Deques(std::size_t threads) : deques_(threads) {}

  [[nodiscard]] std::size_t size() const { return deques_.size(); }

  Deque& of(Thread me) { return deques_[me]; }

  // Another thread's, at random. A thread that is alone gets its own.
  Deque& victim_of(Thread me) {
    const std::size_t skipped = size() > 2 ? Memory::choose(size() - 1) : 0;
    return deques_[(me.index() + 1 + skipped) % size()];
  }

 private:
  PerThread<Deque, Memory> deques_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_DEQUES_H_
