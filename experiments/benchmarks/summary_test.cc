#include "waitless/experiments/benchmarks/summary.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <vector>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/sample.h"
#include "waitless/experiments/benchmarks/targets.h"

namespace waitless::bench {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr Cell set_updates = {.workload = Workload::set1k, .update_percent = 100, .threads = 1};
constexpr Cell set_reads = {.workload = Workload::set100k, .update_percent = 0, .threads = 1};
constexpr Cell increments = {.workload = Workload::counter, .update_percent = 100, .threads = 1};
constexpr Cell gets = {.workload = Workload::counter, .update_percent = 0, .threads = 1};
constexpr Cell crowded = {.workload = Workload::counter, .update_percent = 10, .threads = 8};

Sample sample(const Cell& cell, std::string_view subject, double mops, double slowest_share = 1) {
  return {.cell = cell,
          .subject = std::string(subject),
          .measurement = {.calls_per_second = mops * 1e6, .slowest_share = slowest_share}};
}

Summary summary_of(const std::vector<Sample>& samples) {
  return summarize(samples, {mutex_subject, "peer", ceiling_subject, wait_free_subject,
                             max_threads_subjects[0]});
}

Summary at_percent_of_ceiling(const Cell& cell, double percent) {
  return summary_of({sample(cell, ceiling_subject, 100), sample(cell, wait_free_subject, percent)});
}

TEST(Summary, ReportsAMiss) {
  const Summary summary = at_percent_of_ceiling(set_updates, 34);
  EXPECT_EQ(summary.met, 0);
  EXPECT_EQ(summary.missed, 1);
  EXPECT_THAT(summary.markdown, ContainsRegex("34 % +\\| 35 % MISSED"));
}

TEST(Summary, ReportsATargetMet) {
  const Summary summary = at_percent_of_ceiling(set_updates, 36);
  EXPECT_EQ(summary.met, 1);
  EXPECT_EQ(summary.missed, 0);
  EXPECT_THAT(summary.markdown, HasSubstr("35 % met"));
}

TEST(Summary, GivesEachKindOfCellItsOwnTarget) {
  EXPECT_EQ(at_percent_of_ceiling(set_reads, 79).missed, 1);
  EXPECT_EQ(at_percent_of_ceiling(set_reads, 81).met, 1);
  EXPECT_EQ(at_percent_of_ceiling(increments, 14).missed, 1);
  EXPECT_EQ(at_percent_of_ceiling(increments, 16).met, 1);
  const Summary untargeted = at_percent_of_ceiling(gets, 1);
  EXPECT_EQ(untargeted.met + untargeted.missed, 0);
}

TEST(Summary, JudgesTheMedian) {
  const Summary summary = summary_of(
      {sample(set_updates, ceiling_subject, 100), sample(set_updates, wait_free_subject, 30),
       sample(set_updates, wait_free_subject, 900), sample(set_updates, wait_free_subject, 10)});
  EXPECT_THAT(summary.markdown, ContainsRegex("30 % +\\| 35 % MISSED"));
}

TEST(Summary, ReportsAStarvedThread) {
  const Summary summary = summary_of({sample(crowded, wait_free_subject, 1, 0.9),
                                      sample(crowded, wait_free_subject, 1, 0.2),
                                      sample(crowded, wait_free_subject, 1, 0.1)});
  EXPECT_EQ(summary.missed, 1);
  EXPECT_THAT(summary.markdown, HasSubstr("0.20 (0.10) MISSED"));
  EXPECT_EQ(summary_of({sample(crowded, wait_free_subject, 1, 0.25)}).met, 1);
}

TEST(Summary, ReportsACostThatGrowsWithMaxThreads) {
  const Summary summary = summary_of({sample(increments, max_threads_subjects[0], 100),
                                      sample(increments, max_threads_subjects[1], 100),
                                      sample(increments, max_threads_subjects[2], 50)});
  EXPECT_EQ(summary.missed, 1);
  EXPECT_THAT(summary.markdown, ContainsRegex("10.0 ns +\\| 1.00 met +\\| 2.00 MISSED"));
  EXPECT_THAT(summary.markdown, Not(HasSubstr("Throughput")));
}

TEST(Summary, ShowsSubjectsAsMultiplesOfTheMutex) {
  const Summary summary =
      summary_of({sample(set_updates, mutex_subject, 4), sample(set_updates, "peer", 10)});
  EXPECT_THAT(summary.markdown, ContainsRegex("4.0 +\\| 2.50 +\\|\n"));
  EXPECT_THAT(summary.markdown, Not(HasSubstr("ceiling")));
}

TEST(Summary, JudgesNothingThatWasFilteredOut) {
  const Summary summary =
      summary_of({sample(set_updates, wait_free_subject, 7), sample(set_reads, "peer", 1)});
  EXPECT_EQ(summary.met + summary.missed, 0);
  EXPECT_THAT(summary.markdown, HasSubstr("7.0 Mops/s"));
  EXPECT_THAT(summary.markdown, HasSubstr("35 % not judged"));
  EXPECT_EQ(summary_of({}).markdown, "");
}

}  // namespace
}  // namespace waitless::bench
