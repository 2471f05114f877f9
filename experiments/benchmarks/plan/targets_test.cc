#include "waitless/experiments/benchmarks/plan/targets.h"

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "waitless/experiments/lab/internal/session.h"

namespace waitless::targets_test {
namespace {

// Every figure is `scale` times as good as its target asks.
std::vector<lab::Target> targets_at(double scale) {
  lab::Report report;
  const auto add = [&](const std::string& subject, std::size_t size,
                       double throughput) -> lab::Result& {
    lab::Result& result = report.results.emplace_back();
    result.cell = {.workload = "set", .size = size, .threads = 2};
    result.subject = subject;
    result.throughput = throughput;
    return result;
  };
  add("ceiling", 100'000, 100);
  add("std::mutex", 100'000, 10).p999_ns = 1000 * scale;
  lab::Result& ours = add("WaitFree", 100'000, 70 * scale);
  ours.p999_ns = 1000;
  ours.fairness = 0.25 * scale;
  ours.copies = scale > 1 ? 0 : 1;
  add("ceiling", 1'000'000, 100);
  add("WaitFree", 1'000'000, 0.75 * 70 * scale * scale);
  add("WaitFree/max_threads=2", 100'000, 125);
  add("WaitFree/max_threads=4096", 100'000, 100 * scale);
  add("CX", 100'000, scale > 1 ? 70 / 3.0 : 70).family = "outside";
  report.stalls.emplace_back().subject = "WaitFree";
  report.stalls.back().kept = 0.7 * scale;
  internal::bench::relate(report.results);
  return internal::bench::judge_targets(report);
}

TEST(Targets, EachIsMetJustAboveItsLimitAndMissedJustBelow) {
  for (const double scale : {0.99, 1.01}) {
    const std::vector<lab::Target> targets = targets_at(scale);
    EXPECT_EQ(targets.size(), 9U);
    for (const lab::Target& target : targets) EXPECT_EQ(target.met, scale > 1) << target.name;
  }
}

}  // namespace
}  // namespace waitless::targets_test
