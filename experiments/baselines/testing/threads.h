// Real threads for the baselines' tests.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_TESTING_THREADS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_TESTING_THREADS_H_

#include <cstddef>
#include <cstdlib>
#include <functional>
#include <latch>
#include <string>
#include <thread>
#include <vector>
#include "waitless/registers/thread.h"

namespace waitless::baselines::test {

// The usual number of calls, times WAITLESS_STRESS if that is set.
inline std::size_t scaled(std::size_t calls) {
  const char* factor = std::getenv("WAITLESS_STRESS");  // NOLINT(concurrency-mt-unsafe)
  return factor == nullptr ? calls : calls * std::stoul(factor);
}

inline void run_threads(std::size_t count, const std::function<void(Thread)>& body) {
  std::latch start(static_cast<std::ptrdiff_t>(count));
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (std::size_t index = 0; index < count; ++index) {
    threads.emplace_back([&, index] {
      start.arrive_and_wait();
      body(Thread(index));
    });
  }
}

}  // namespace waitless::baselines::test

#endif  // WAITLESS_EXPERIMENTS_BASELINES_TESTING_THREADS_H_
