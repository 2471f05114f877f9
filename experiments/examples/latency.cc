#include "waitless/experiments/examples/latency.h"

#include <algorithm>

namespace waitless::examples {

Latency summarize(std::vector<std::chrono::nanoseconds> times, std::chrono::nanoseconds period) {
  if (times.empty()) return {};
  std::ranges::sort(times);
  const auto percentile = [&](std::size_t percent) {
    return times[((times.size() * percent) - 1) / 100];
  };
  Latency latency{.calls = times.size(),
                  .median = percentile(50),
                  .p99 = percentile(99),
                  .worst = times.back()};
  for (const std::chrono::nanoseconds time : times) {
    latency.missed += static_cast<std::size_t>(time / period);
  }
  return latency;
}

}  // namespace waitless::examples
