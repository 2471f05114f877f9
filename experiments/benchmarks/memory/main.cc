// waitless_bench_memory: WaitFree's memory against its limits. It is a program of its own because
// counting allocations would slow the throughput benchmarks.

#include <benchmark/benchmark.h>

#include <chrono>
#include <functional>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/memory/checks.h"
#include "waitless/experiments/benchmarks/runner.h"
#include "waitless/experiments/benchmarks/table.h"

namespace waitless::bench {
namespace {

struct Report {
  std::vector<Row> rows = {{"Check", "Measured", "At most", "Verdict", "Detail"}};
  int met = 0;
  int missed = 0;
};

void register_check(const std::string& name, std::function<Finding()> check, Report& report) {
  register_run(name, [name, check = std::move(check), &report](benchmark::UserCounters& counters) {
    const auto start = std::chrono::steady_clock::now();
    const Finding finding = check();
    counters["measured"] = static_cast<double>(finding.measured);
    counters["limit"] = static_cast<double>(finding.limit);
    ++(finding.met() ? report.met : report.missed);
    report.rows.push_back({name, std::to_string(finding.measured) + ' ' + finding.unit,
                           std::to_string(finding.limit), verdict(finding.met()), finding.detail});
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  });
}

void register_checks(Report& report) {
  // First, so that what the library allocates once for the process is charged to the idle object.
  register_check("idle/counter/fresh", [] { return idle_counter(0); }, report);
  for (const unsigned threads : {2U, 8U}) {
    register_check(
        "idle/counter/threads:" + std::to_string(threads), [=] { return idle_counter(threads); },
        report);
  }
  for (const Workload workload : all_workloads) {
    for (const unsigned percent : {10U, 100U}) {
      const Cell cell = {.workload = workload, .update_percent = percent, .threads = 2};
      register_check("peak/" + name_of(cell), [=] { return peak_heap(cell); }, report);
    }
  }
  for (const Workload workload : all_workloads) {
    const std::string name = "growth/" + std::string(name_of(workload));
    register_check(name + "/running", [=] { return heap_growth(workload, false); }, report);
    register_check(name + "/stalled", [=] { return heap_growth(workload, true); }, report);
  }
  for (const unsigned threads : {1U, 2U}) {
    const std::string name = "allocations/threads:" + std::to_string(threads);
    register_check(name + "/bytes:8", [=] { return small_operation_allocations(threads); }, report);
    register_check(
        name + "/bytes:48", [=] { return large_operation_allocations(threads); }, report);
  }
}

int run() {
  Report report;
  register_checks(report);
  const RunCounts counts = run_selected();
  if (counts.run > 0) {
    std::cout << markdown_table(report.rows) << '\n';
  }
  return conclude(counts, report.met, report.missed);
}

}  // namespace
}  // namespace waitless::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return waitless::bench::exit_usage;
  }
  return waitless::bench::run();
}
