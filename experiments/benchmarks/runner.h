// Runs measurements under Google Benchmark, which supplies the filter, the listing and the output
// files, and leaves standard output to the summary.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_RUNNER_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_RUNNER_H_

#include <benchmark/benchmark.h>

#include <functional>
#include <string>

namespace waitless::bench {

inline constexpr int exit_met = 0;
inline constexpr int exit_missed = 1;
inline constexpr int exit_usage = 2;

// Registers `body` to run once. It returns the seconds to report, and fails by throwing. A name may
// be registered many times; runs keep the order of registration.
void register_run(const std::string& name, std::function<double(benchmark::UserCounters&)> body);

struct RunCounts {
  int selected = 0;
  int run = 0;  // None if the runs were only listed.
  int failed = 0;
};

// Runs what --benchmark_filter selects. Failures go to standard error, as does progress if that is
// a terminal.
RunCounts run_selected();

// Prints the closing line and returns the exit status.
int conclude(const RunCounts& counts, int met, int missed);

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_RUNNER_H_
