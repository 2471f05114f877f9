#include "waitless/experiments/benchmarks/runner.h"

#include <benchmark/benchmark.h>
#include <unistd.h>

#include <exception>
#include <functional>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

namespace waitless::bench {
namespace {

RunCounts& totals() {
  static RunCounts counts;
  return counts;
}

void show_progress(const std::string& text) {
  if (isatty(STDERR_FILENO) != 0) {
    std::cerr << "\r\033[K" << text << std::flush;
  }
}

class SilentReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

}  // namespace

void register_run(const std::string& name, std::function<double(benchmark::UserCounters&)> body) {
  const auto run = [name, body = std::move(body)](benchmark::State& state) {
    show_progress(std::to_string(++totals().run) + ": " + name);
    while (state.KeepRunning()) {
      try {
        state.SetIterationTime(body(state.counters));
      } catch (const std::exception& failure) {
        ++totals().failed;
        show_progress("");
        std::cerr << name << " FAILED: " << failure.what() << '\n';
        state.SkipWithError(failure.what());
      }
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), run)
      ->Iterations(1)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

RunCounts run_selected() {
  SilentReporter reporter;
  totals().selected = static_cast<int>(benchmark::RunSpecifiedBenchmarks(&reporter));
  show_progress("");
  return totals();
}

int conclude(const RunCounts& counts, int met, int missed) {
  if (counts.run == 0) {
    return counts.selected == 0 ? exit_usage : exit_met;
  }
  std::cout << "Targets: " << met << " met, " << missed << " missed. Runs: " << counts.run << ", "
            << counts.failed << " failed.\n";
  return missed == 0 && counts.failed == 0 ? exit_met : exit_missed;
}

}  // namespace waitless::bench
