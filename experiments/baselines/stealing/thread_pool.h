// A Scheduler with real threads (book 16.4). The caller of run() is one of them.
//
//   ThreadPool pool(4);
//   pool.run([&](Worker<>& worker) { worker.for_each(0, rows, [&](std::size_t row) { ... }); });

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_THREAD_POOL_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_THREAD_POOL_H_

#include <cstddef>
#include <thread>
#include <vector>
#include "waitless/experiments/baselines/stealing/scheduler.h"

namespace waitless::baselines {

class ThreadPool : public Scheduler<> {
 public:
  explicit ThreadPool(std::size_t count) : Scheduler(count) {
    try {
      for (std::size_t index = 1; index < count; ++index)
        thieves_.emplace_back([this, index] { serve(Thread(index)); });
    } catch (...) {
      stop();
      throw;
    }
  }
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() { stop(); }

 private:
  using Scheduler::serve;
  using Scheduler::stop;

  std::vector<std::jthread> thieves_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_THREAD_POOL_H_
