// waitless_bench: the throughput of every registered subject in every cell.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <iostream>
#include <iterator>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/core_latency.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/runner.h"
#include "waitless/experiments/benchmarks/sample.h"
#include "waitless/experiments/benchmarks/subject.h"
#include "waitless/experiments/benchmarks/summary.h"
#include "waitless/experiments/benchmarks/table.h"
#include "waitless/experiments/benchmarks/timed_run.h"

namespace waitless::bench {
namespace {

struct Flags {
  Timing timing;
  int repeats = 5;
};

void print_help() {
  const Flags defaults;
  std::cout << "waitless_bench [--warmup_ms=" << defaults.timing.warm_up.count()
            << "] [--window_ms=" << defaults.timing.window.count()
            << "] [--repeats=" << defaults.repeats << "] [Google Benchmark's flags]\n"
            << "Names are like set100k/updates:100/threads:2/WaitFree/; a slash ends each part.\n"
            << "Exit status: 0 targets met, 1 a target missed or a run failed, 2 bad usage.\n\n"
            << std::flush;
  benchmark::PrintDefaultHelp();
}

// The number that follows `prefix`, if `argument` is just that and it is at least `least`.
std::optional<int> value_of(std::string_view argument, std::string_view prefix, int least) {
  if (!argument.starts_with(prefix)) {
    return std::nullopt;
  }
  argument.remove_prefix(prefix.size());
  int value = 0;
  const auto [end, error] = std::from_chars(argument.begin(), argument.end(), value);
  const bool valid = error == std::errc() && end == argument.end() && value >= least;
  return valid ? std::optional(value) : std::nullopt;
}

std::optional<Flags> parse_flags(std::span<char*> arguments) {
  Flags flags;
  for (const std::string_view argument : arguments) {
    if (const auto warm_up = value_of(argument, "--warmup_ms=", 0)) {
      flags.timing.warm_up = std::chrono::milliseconds(*warm_up);
    } else if (const auto window = value_of(argument, "--window_ms=", 1)) {
      flags.timing.window = std::chrono::milliseconds(*window);
    } else if (const auto repeats = value_of(argument, "--repeats=", 1)) {
      flags.repeats = *repeats;
    } else {
      std::cerr << "Unknown flag or bad value: " << argument << " (see --help)\n";
      return std::nullopt;
    }
  }
  return flags;
}

void register_sample(const Setup& setup, const SubjectEntry& subject,
                     std::vector<Sample>& samples) {
  const std::string name(subject.name);
  register_run(name_of(setup.cell) + '/' + name, [=, &samples](benchmark::UserCounters& counters) {
    const Measurement measurement = subject.measure(setup);
    samples.push_back({.cell = setup.cell, .subject = name, .measurement = measurement});
    counters["calls_per_second"] = measurement.calls_per_second;
    counters["slowest_share"] = measurement.slowest_share;
    counters["cores_used"] = measurement.cores_used;
    counters["helped"] = static_cast<double>(measurement.effort.helped);
    counters["copies"] = static_cast<double>(measurement.effort.copies);
    return measurement.seconds;
  });
}

// The subjects take turns within the cell, so that figures which are divided by one another come
// from the same few seconds. Google Benchmark's own interleaving would spread them over minutes.
void register_cell(const Cell& cell, const Flags& flags, std::vector<Sample>& samples) {
  for (int repeat = 0; repeat < flags.repeats; ++repeat) {
    for (const SubjectEntry& subject : registered_subjects()) {
      if (subject.runs_in(cell)) {
        register_sample({.cell = cell, .timing = flags.timing}, subject, samples);
      }
    }
  }
}

std::string latency_now() {
  const std::optional<double> nanoseconds = core_to_core_nanoseconds();
  return nanoseconds ? fixed(*nanoseconds, 0) + " ns" : "unknown";
}

int run(const Flags& flags) {
  std::vector<Sample> samples;
  for (const Workload workload : all_workloads) {
    for (const unsigned percent : update_percents) {
      for (const unsigned threads : thread_counts) {
        register_cell({.workload = workload, .update_percent = percent, .threads = threads}, flags,
                      samples);
      }
    }
  }

  const std::string latency_before = latency_now();
  const RunCounts counts = run_selected();

  std::vector<std::string_view> columns;
  std::ranges::transform(registered_subjects(), std::back_inserter(columns), &SubjectEntry::name);
  const Summary summary = summarize(samples, columns);
  if (counts.run > 0) {
    std::cout << "Medians of " << flags.repeats << " x " << flags.timing.window.count()
              << " ms, each after " << flags.timing.warm_up.count()
              << " ms of warm-up. Core to core, one way: " << latency_before << " before, "
              << latency_now() << " after.\n\n"
              << summary.markdown;
  }
  return conclude(counts, summary.met, summary.missed);
}

}  // namespace
}  // namespace waitless::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv, waitless::bench::print_help);
  const auto flags = waitless::bench::parse_flags({argv + 1, argv + argc});
  return flags ? waitless::bench::run(*flags) : waitless::bench::exit_usage;
}
