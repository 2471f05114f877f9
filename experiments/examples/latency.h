// Sums up how long the calls of a thread with a deadline took.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_LATENCY_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_LATENCY_H_

#include <chrono>
#include <cstddef>
#include <vector>

namespace waitless::examples {

struct Latency {
  std::size_t calls = 0;  // Without any, the other fields mean nothing.
  std::chrono::nanoseconds median{0};
  std::chrono::nanoseconds p99{0};
  std::chrono::nanoseconds worst{0};
  // One for each whole period spent inside a call. Waking late is the system's doing, and not
  // counted.
  std::size_t missed = 0;
};

// Each percentile is the time of an actual call: the shortest that so many calls did not exceed.
Latency summarize(std::vector<std::chrono::nanoseconds> times, std::chrono::nanoseconds period);

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_LATENCY_H_
