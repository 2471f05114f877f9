#include "waitless/experiments/lab/report.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <iterator>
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
  report.deadlines.emplace_back().copying_share = 0.5;
  report.warnings = {"busy"};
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

TEST(Report, AdviceTurnsFromASubjectWhoseLatencyIsFarWorse) {
  lab::Report report = sample();
  const auto advised = [&](double mutex_ns, double ours_ns) {
    report.results[1].p99_ns = mutex_ns;
    report.results[2].p99_ns = ours_ns;
    return report.best(report.results[1].cell)->subject;
  };
  EXPECT_EQ(advised(10'000, 1), "std::mutex");
  EXPECT_EQ(advised(39'000, 10'000), "std::mutex");
  EXPECT_EQ(advised(41'000, 10'000), "WaitFree");
  EXPECT_TRUE(has(report.text(), "100 %               std::mutex (1.00)"));

  for (lab::Result& result : report.results) result.cell.threads = 2;
  for (const auto& [subject, p90] : {std::pair("std::mutex", 50'000), {"WaitFree", 1000}}) {
    lab::Deadline& deadline = report.deadlines.emplace_back();
    deadline.cell.workload = "mine";
    deadline.subject = subject;
    deadline.p90_ns = p90;
  }
  EXPECT_EQ(advised(1000, 1000), "WaitFree");
  report.deadlines.back().cell.size = 5;
  EXPECT_EQ(advised(1000, 1000), "std::mutex");
}

TEST(Report, ATextbookConstructionIsAdvisedLast) {
  lab::Report report = sample();
  const lab::Cell cell = report.results[1].cell;
  report.results[1].family = "textbook";
  EXPECT_EQ(report.best(cell)->subject, "WaitFree");
  report.results[2].family = "textbook";
  EXPECT_EQ(report.best(cell)->subject, "std::mutex");
}

TEST(Report, TheBestLockIsTheBestOfThree) {
  std::vector<lab::Result> results = {result_of("WaitFree", "", {60}),
                                      result_of("std::mutex", "", {10}),
                                      result_of("lock/backoff", "", {30})};
  internal::bench::relate(results);
  EXPECT_EQ(results[0].of_best_lock, std::nullopt);
  results.push_back(result_of("std::shared_mutex", "", {20}));
  internal::bench::relate(results);
  EXPECT_EQ(results[0].of_best_lock, 2);
}

TEST(Report, EndsWithASummaryThatFitsOneScreen) {
  lab::Report report = sample();
  for (int each = 0; each < 100; ++each)
    report.results.push_back(result_of("lock " + std::to_string(each), "", {1}));
  report.results.push_back(result_of("WaitFree", "", {80}));
  report.results.push_back(result_of("std::mutex", "", {10}));
  for (const std::size_t last : {104U, 105U}) report.results[last].cell.size = 5;
  internal::bench::relate(report.results);
  const std::string text = report.text();
  const std::string summary = text.substr(text.find("\nSummary\n"));
  EXPECT_LE(std::ranges::count(summary, '\n'), 24);
  EXPECT_TRUE(has(summary, "WaitFree    2.00")) << summary;  // The mean of 0.5 and 8.
  EXPECT_TRUE(summary.ends_with("Warning: busy\n"));
}

TEST(Report, LoadsARunOfTheFirstReleaseAndWarnsOfItsMethod) {
  std::ifstream file(WAITLESS_RELEASED_RUN);
  const lab::Report released =
      lab::Report::from_json(std::string(std::istreambuf_iterator<char>(file), {}));
  EXPECT_EQ(released.conditions.method, 1U);
  EXPECT_EQ(released.simulated.size(), 1U);
  EXPECT_TRUE(has(released.html(), "WaitFree"));
  lab::Report later = released;
  later.conditions = {};
  later.compare_with(released);
  later.compare_with(released);
  EXPECT_EQ(later.changes.size(), 1U);
  ASSERT_EQ(later.warnings.size(), 1U);
  EXPECT_TRUE(has(later.text(), "different methods"));
  later.compare_with(lab::Report(later));
  EXPECT_TRUE(later.warnings.empty());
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
  report.deadlines[0].subject = report.warnings[0] = report.results[0].subject;
  report.deadlines[0].cell = report.results[0].cell;
  EXPECT_TRUE(has(report.deadlines_csv(), "\n\"'=1+"));
  EXPECT_TRUE(has(report.csv(), "\n\"'=1+\"\"2\"\",3\","));
  EXPECT_FALSE(has(report.html(), "<b>"));
  EXPECT_TRUE(has(report.html(), "&lt;/script&gt;"));
  EXPECT_FALSE(has(report.text(), "\x1b"));
}

}  // namespace
}  // namespace waitless::report_test
