#include "waitless/experiments/benchmarks/plan/targets.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "waitless/experiments/lab/internal/session.h"

namespace waitless::targets_test {
namespace {

lab::Result& add_result(lab::Report& report, const std::string& subject, const lab::Cell& cell,
                        double throughput) {
  lab::Result& result = report.results.emplace_back();
  result.cell = cell;
  result.subject = subject;
  result.throughput = throughput;
  return result;
}

lab::Deadline& add_deadline(lab::Report& report, const std::string& subject, std::size_t burst,
                            double p90_ns) {
  lab::Deadline& deadline = report.deadlines.emplace_back();
  deadline.call = "read";
  deadline.burst = burst;
  deadline.subject = subject;
  deadline.p90_ns = deadline.waking_p90_ns = p90_ns;
  deadline.writer_throughput = 100;
  deadline.first_heap_calls = deadline.first_copies = deadline.first_replays = 0;
  deadline.first_system_calls = 0;
  return deadline;
}

// `fill` makes every figure `scale` times as good as its target asks.
void expect_verdicts_turn(std::size_t count, void (*fill)(lab::Report&, double scale)) {
  for (const double scale : {0.99, 1.01}) {
    lab::Report report;
    fill(report, scale);
    internal::bench::relate(report.results);
    internal::bench::judge_targets(report);
    EXPECT_EQ(report.targets.size(), count);
    for (const lab::Target& target : report.targets)
      EXPECT_EQ(target.met, scale > 1) << target.name << ", " << target.where;
    EXPECT_TRUE(report.warnings.empty());
  }
}

TEST(Targets, OfSetsAndTheCounter) {
  expect_verdicts_turn(5, [](lab::Report& report, double scale) {
    const lab::Cell set = {.workload = "set"};
    const lab::Cell counter = {.workload = "counter"};
    add_result(report, "ceiling", set, 400);
    add_result(report, "WaitFree", set, 67 * scale).fairness = 0.25 * scale;
    add_result(report, "ceiling", counter, 25);
    add_result(report, "WaitFree", counter, 67 * scale);
    add_result(report, "WaitFree/max_threads=2", counter, 125);
    add_result(report, "WaitFree/max_threads=4096", counter, 100 * scale);
    add_result(report, "WaitFree/idle_threads=32", counter, 67 / 1.25 * scale * scale);
    report.stalls.emplace_back().subject = "WaitFree";
    report.stalls.back().kept = 0.7 * scale;
  });
}

TEST(Targets, OfApplications) {
  for (const double scale : {0.99, 1.01}) {
    lab::Report report;
    for (const auto& [workload, mutex] : {std::pair("timers", 100), {"order-book", 25}}) {
      const lab::Cell cell = {.workload = workload};
      add_result(report, "WaitFree", cell, 100 * scale);
      add_result(report, "std::mutex", cell, mutex);
      add_result(report, "std::shared_mutex", cell, 1);
      add_result(report, "lock/backoff", cell, 100 / 1.3 / 1.3);
      add_result(report, "CX", cell, 100 / 3.3).family = "outside";
    }
    internal::bench::relate(report.results);
    internal::bench::judge_targets(report);
    EXPECT_EQ(report.targets.size(), 5U);
    for (const lab::Target& target : report.targets)
      EXPECT_EQ(target.met, scale > 1 || target.where.starts_with("order-book")) << target.name;
  }
}

TEST(Targets, OfADeadline) {
  expect_verdicts_turn(7, [](lab::Report& report, double scale) {
    add_deadline(report, "std::mutex", 1, 1000);
    add_deadline(report, "WaitFree", 1, 10'000 / scale).copying_share = 0.02 / scale;
    add_deadline(report, "std::mutex", 8, 20'000);
    add_deadline(report, "WaitFree", 8, 40'000 / scale);
    add_deadline(report, "xenium/left-right", 8, 1000);
    lab::Deadline& realtime = add_deadline(report, "WaitFreeRealtime", 8, 1500 / scale);
    realtime.writer_throughput = 70 * scale;
    realtime.first_heap_calls = scale > 1 ? 0 : 1;
  });
}

TEST(Targets, AnyWorkInARealtimeReadIsAMiss) {
  using lab::Deadline;
  for (const auto figure :
       {&Deadline::first_heap_calls, &Deadline::first_copies, &Deadline::first_replays,
        &Deadline::first_system_calls, &Deadline::heap_calls_per_call, &Deadline::copies_per_call,
        &Deadline::replays_per_call, &Deadline::system_calls_per_call}) {
    lab::Report report;
    add_deadline(report, "WaitFreeRealtime", 1, 1).*figure = 0.001;
    internal::bench::judge_targets(report);
    EXPECT_FALSE(report.targets.at(0).met);
  }
}

TEST(Targets, OneThatCannotBeJudgedIsNamed) {
  lab::Report report;
  add_result(report, "WaitFree", {.workload = "timers"}, 1);
  add_deadline(report, "WaitFreeRealtime", 1, 1).first_system_calls = std::nullopt;
  internal::bench::judge_targets(report);
  for (const char* name : {"best lock", "left-right", "system calls"}) {
    EXPECT_TRUE(std::ranges::any_of(report.warnings, [&](const std::string& warning) {
      return warning.find(name) != std::string::npos;
    })) << name;
  }
}

}  // namespace
}  // namespace waitless::targets_test
