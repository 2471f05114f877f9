#include "waitless/experiments/lab/report.h"

#include <gtest/gtest.h>

#include <string>

#include "waitless/experiments/lab/internal/random.h"
#include "waitless/experiments/lab/internal/session.h"
#include "waitless/proofs/input_error.h"

namespace waitless::report_test {
namespace {

lab::Result result_of(const std::string& subject, const std::string& progress,
                      const std::vector<double>& rates) {
  std::vector<lab::Result> repeats;
  for (const double rate : rates) {
    repeats.emplace_back().throughput = rate;
    repeats.back().max_ns = rate;
  }
  lab::Result result = internal::bench::combine(repeats);
  result.cell.workload = "mine";
  result.subject = subject;
  result.progress = progress;
  result.family = subject == "bare" || subject == "ceiling" ? "reference" : "lock";
  return result;
}

lab::Report sample() {
  lab::Report report;
  report.results = {
      result_of("bare", "none", {100}), result_of("std::mutex", "deadlock-free", {50, 30, 40}),
      result_of("WaitFree", "wait-free", {20, 21, 19}), result_of("ceiling", "none", {80})};
  internal::bench::relate(report.results);
  report.stalls.emplace_back().bin_throughput = {1, 2};
  report.simulated.emplace_back().steps_per_call = 3;
  report.targets.emplace_back().met = true;
  return report;
}

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

TEST(Report, CombinesRepeatsAndRelatesSubjects) {
  const lab::Report report = sample();
  EXPECT_EQ(report.results[1].throughput, 40);
  EXPECT_EQ(report.results[1].spread, 0.5);
  EXPECT_EQ(report.results[1].max_ns, 50);
  const lab::Result& ours = report.results[2];
  EXPECT_EQ(ours.overhead, 5);
  EXPECT_EQ(ours.of_mutex, 0.5);
  EXPECT_EQ(ours.of_ceiling, 0.25);
  EXPECT_EQ(report.best(ours.cell)->subject, "std::mutex");
  EXPECT_EQ(report.best(ours.cell, Progress::lock_free)->subject, "WaitFree");
  EXPECT_FALSE(report.best({.workload = "other"}));
}

TEST(Report, SurvivesSavingAndKeepsNullsNull) {
  const std::string json = sample().json();
  EXPECT_TRUE(has(json, "\"helps_per_call\": null"));
  EXPECT_EQ(lab::Report::from_json(json).json(), json);
  EXPECT_TRUE(sample().csv().ends_with(",,,,\n"));
}

TEST(Report, ADamagedRunIsRefusedOrShown) {
  const std::string json = sample().json();
  internal::bench::Random random(1);
  int refused = 0;
  for (int round = 0; round < 100; ++round) {
    std::string damaged = json;
    damaged[random.next() % json.size()] = "0-\"{x"[random.next() % 5];
    try {
      EXPECT_FALSE(lab::Report::from_json(damaged).text().empty());
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
  for (const std::string& text :
       {std::string(), std::string("[]"), std::string(R"({"format":2})"),
        std::string(R"({"format":1,"results":[{}]})"), std::string(100'000, '[')}) {
    EXPECT_THROW(lab::Report::from_json(text), InputError);
  }
}

TEST(Report, AChangeMustClearTheSpread) {
  lab::Report later = sample();
  later.results = {result_of("bare", "", {200}), result_of("std::mutex", "", {45, 60}),
                   result_of("WaitFree", "", {39, 41}), result_of("new", "", {1})};
  later.compare_with(sample());
  ASSERT_EQ(later.changes.size(), 3U);
  EXPECT_EQ(later.changes[0].verdict, "too few repeats");
  EXPECT_EQ(later.changes[1].verdict, "within spread");
  EXPECT_EQ(later.changes[2].verdict, "faster");
  EXPECT_EQ(later.changes[2].ratio, 2);
  lab::Report earlier = sample();
  earlier.compare_with(later);
  EXPECT_EQ(earlier.changes[2].verdict, "slower");
}

TEST(Report, NamesStayText) {
  lab::Report report = sample();
  report.results[0].cell.workload = "=1+\"2\",3";
  report.results[0].subject = report.conditions.processor = "</script><b>\x1b";
  EXPECT_TRUE(has(report.csv(), "\n\"'=1+\"\"2\"\",3\","));
  EXPECT_FALSE(has(report.html(), "<b>"));
  EXPECT_TRUE(has(report.html(), "&lt;/script&gt;"));
  EXPECT_FALSE(has(report.text(), "\x1b"));
}

}  // namespace
}  // namespace waitless::report_test
