#include "waitless/experiments/benchmarks/timed_run.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <ctime>
#include <exception>
#include <functional>
#include <latch>
#include <thread>
#include <vector>

#include "waitless/experiments/benchmarks/states.h"

namespace waitless::bench {
namespace {

using Clock = std::chrono::steady_clock;

// Every thread reads this before every call, so nothing that is written may lie beside it. It
// publishes no data: the join does.
struct alignas(padding_bytes) PhaseFlag {
  std::atomic<Phase> phase = Phase::warm_up;
};

double timed_calls(const RunLog& log) {
  std::uint64_t calls = 0;
  for (const ThreadLog& thread : log.threads) {
    calls += thread.timed_calls;
  }
  return static_cast<double>(calls);
}

std::exception_ptr failure_of(const std::function<void()>& action) {
  try {
    action();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

}  // namespace

double RunLog::calls_per_second() const { return timed_calls(*this) / seconds; }

double RunLog::slowest_share() const {
  const std::uint64_t fewest = std::ranges::min(threads, {}, &ThreadLog::timed_calls).timed_calls;
  return fewest == 0 ? 0 : static_cast<double>(fewest * threads.size()) / timed_calls(*this);
}

Tally RunLog::tally() const {
  Tally total;
  for (const ThreadLog& thread : threads) {
    total.updates += thread.tally.updates;
    total.result_sum += thread.tally.result_sum;
  }
  return total;
}

RunLog run_timed(unsigned threads, const Timing& timing,
                 const std::function<void(unsigned thread)>& prepare,
                 const std::function<ThreadLog(unsigned thread, const std::atomic<Phase>&)>& work) {
  RunLog log{.threads = std::vector<ThreadLog>(threads)};
  std::vector<std::exception_ptr> failures(threads);
  PhaseFlag flag;
  std::latch prepared(threads + 1);

  std::vector<std::thread> workers;
  workers.reserve(threads);
  for (unsigned thread = 0; thread < threads; ++thread) {
    workers.emplace_back([&, thread] {
      failures[thread] = failure_of([&] { prepare(thread); });
      prepared.arrive_and_wait();
      if (!failures[thread]) {
        failures[thread] = failure_of([&] { log.threads[thread] = work(thread, flag.phase); });
      }
    });
  }

  prepared.arrive_and_wait();
  std::this_thread::sleep_for(timing.warm_up);
  const std::clock_t processor_start = std::clock();
  const Clock::time_point start = Clock::now();
  flag.phase = Phase::timed;
  std::this_thread::sleep_for(timing.window);
  flag.phase = Phase::over;
  log.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  log.processor_seconds = static_cast<double>(std::clock() - processor_start) / CLOCKS_PER_SEC;

  for (std::thread& worker : workers) {
    worker.join();
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) {
      std::rethrow_exception(failure);
    }
  }
  return log;
}

}  // namespace waitless::bench
