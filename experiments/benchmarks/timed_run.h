// Runs threads by the clock: a warm-up, then a timed window that all of them share.
//
// A fixed number of calls for each thread would hide starvation, and would time a tail in which the
// last thread runs alone.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_TIMED_RUN_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_TIMED_RUN_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "waitless/experiments/benchmarks/states.h"

namespace waitless::bench {

// Two cache lines, since processors fetch them in pairs.
inline constexpr std::size_t padding_bytes = 128;

struct Timing {
  std::chrono::milliseconds warm_up{100};
  std::chrono::milliseconds window{200};
};

enum class Phase : std::uint8_t { warm_up, timed, over };

// What one thread did.
struct ThreadLog {
  std::uint64_t timed_calls = 0;
  Tally tally;  // Includes the warm-up.
};

struct RunLog {
  std::vector<ThreadLog> threads;
  double seconds = 0;            // The window's measured length.
  double processor_seconds = 0;  // What all threads together got of it.

  [[nodiscard]] double calls_per_second() const;
  // The slowest thread's calls as a fraction of an even share.
  [[nodiscard]] double slowest_share() const;
  [[nodiscard]] Tally tally() const;
};

// Calls `prepare` and then `work` on each of `threads` new threads. The warm-up starts once all
// have prepared; `work` must return when the phase is over. Rethrows what a thread throws.
RunLog run_timed(unsigned threads, const Timing& timing,
                 const std::function<void(unsigned thread)>& prepare,
                 const std::function<ThreadLog(unsigned thread, const std::atomic<Phase>&)>& work);

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_TIMED_RUN_H_
