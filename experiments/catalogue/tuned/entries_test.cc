// What the checker shows of the shipped constructions, beyond their catalogue entries.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <vector>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/check.h"
#include "waitless/proofs/internal/run/execution.h"

namespace waitless::tuned_test {
namespace {

using catalogue::find;

std::uint64_t steps_in(const Report& report, const std::string& owner, const std::string& member) {
  std::uint64_t steps = 0;
  for (const auto& [function, count] : report.reached) {
    if (function.find("::" + owner + "<") != std::string::npos &&
        function.find("::" + member + "(") != std::string::npos)
      steps += count;
  }
  return steps;
}

// NOLINTBEGIN(concurrency-mt-unsafe)
const bool is_deep = std::getenv("WAITLESS_DEEP") != nullptr;
const bool has_full_bounds = is_deep || std::getenv("WAITLESS_FULL_BOUNDS") != nullptr;
// NOLINTEND(concurrency-mt-unsafe)

class Tuned : public testing::TestWithParam<const char*> {};

TEST_P(Tuned, ThreeThreadsWithCrashesReachEveryPath) {
  const catalogue::Entry& entry = find(GetParam());
  CheckOptions options = entry.options;
  options.threads = 3;
  options.crashes = 2;
  options.max_scenarios = 2;
  options.samples = 200;
  if (!has_full_bounds) options.search = Search::random;
  const Report report = check(entry.claim().with(Progress::none), options);
  ASSERT_TRUE(report.holds()) << report;
  EXPECT_GT(steps_in(report, "Root", "move_past"), 100U) << "checkpoints";
  EXPECT_GT(steps_in(report, "States", "make"), 100U) << "rebuilding";
  EXPECT_GT(steps_in(report, "Recycler", "give_back"), 100U) << "reclamation";
  EXPECT_EQ(steps_in(report, "Announcements", "answered") > 100,
            entry.name != "universal/lock-free")
      << "helping";
}

TEST_P(Tuned, TwoThreadsExhaustively) {
  CheckOptions options{.scenarios = {{{"get()"}, {{"append(1)"}, {"get()"}}, {"get()"}},
                                     {{"get()"}, {{"get()"}, {"get()"}}}},
                       .search = Search::exhaustive};
  // Two updates that both ask for help have too many schedules, and two that both advance the
  // checkpoint take minutes.
  const std::string name = GetParam();
  if (has_full_bounds && !name.ends_with("helping") &&
      (is_deep || !(name.ends_with("large") || name.ends_with("realtime"))))
    options.scenarios.push_back({{"get()"}, {{"append(1)"}, {"append(2)"}}, {"get()"}});
  if (!has_full_bounds && name.ends_with("large"))
    options.scenarios.erase(options.scenarios.begin());
  const Report report = check(find(GetParam()).claim().with(Progress::none), options);
  EXPECT_TRUE(report.holds() && report.exhaustive) << report;
}

INSTANTIATE_TEST_SUITE_P(, Tuned,
                         testing::Values("universal/wait-free", "universal/wait-free-helping",
                                         "universal/wait-free-large", "universal/lock-free",
                                         "universal/wait-free-realtime",
                                         "universal/wait-free-realtime-helping"),
                         [](const auto& test) { return std::to_string(test.index); });

// Three threads make the same calls, under random schedules.
Report sampled(const char* name, const std::vector<std::string>& calls) {
  const catalogue::Entry& entry = find(name);
  CheckOptions options = entry.options;
  options.scenarios = {{{}, {calls, calls, calls}, {"get()"}}};
  options.search = Search::random;
  return check(entry.claim().with(Progress::none), options);
}

const std::vector<std::string> mixed_calls{"append(1)", "get()",     "append(2)",
                                           "append(1)", "append(2)", "get()"};

TEST(TunedPaths, SharingAndHousekeepingAreReached) {
  const Report report = sampled("universal/wait-free-lending", mixed_calls);
  ASSERT_TRUE(report.holds()) << report;
  EXPECT_GT(steps_in(report, "SlotChoice", "await"), 100U);
  EXPECT_GT(steps_in(report, "SlotLock", "last_holder"), 100U);
  EXPECT_GT(steps_in(report, "ActiveSlots", "remove"), 100U);
  EXPECT_GT(steps_in(report, "Retired", "reclaim_some"), 100U);
}

TEST(TunedPaths, BackOffThrottlingAndYieldingAreReached) {
  const Report report = sampled("universal/wait-free-aside", mixed_calls);
  ASSERT_TRUE(report.holds()) << report;
  EXPECT_GT(steps_in(report, "BackOff", "finds_rival_busy"), 10U);
  for (const char* member : {"ask_for_turn", "ask_for_time", "give_way"})
    EXPECT_GT(steps_in(report, "Throttle", member), 10U) << member;
  for (const char* member : {"note", "end_slice", "try_yield"})
    EXPECT_GT(steps_in(report, "Crowding", member), 10U) << member;
}

TEST(TunedPaths, RealtimeReadsAndSparesAreReached) {
  const Report report = sampled("universal/wait-free-realtime-spares", mixed_calls);
  ASSERT_TRUE(report.holds()) << report;
  EXPECT_GT(steps_in(report, "Root", "read"), 100U);
  EXPECT_GT(steps_in(report, "Spares", "take"), 100U);
}

// The victim's steps for one update, if after each of them a rival makes `burst` updates until it
// has made `total`.
std::size_t steps_against(const char* name, std::size_t burst, std::size_t total) {
  const Claim claim = find(name).claim().with(Progress::none);
  internal::Execution execution(claim.definition(), 2);
  execution.start({.threads = {{0}, {0}}, .endless = true}, {.step_bound = 100'000});
  std::size_t calls = 0;
  for (std::size_t steps = 1;; ++steps) {
    if (execution.step({0}).returned || execution.fault()) return execution.fault() ? 0 : steps;
    while (calls < std::min(total, steps * burst) && !execution.fault())
      calls += execution.step({1}).returned ? 1U : 0U;
  }
}

TEST(TunedProgress, OnlyLockFreeTakesLongerAsRivalsMakeMoreCalls) {
  // 6n + 16 rounds, of nS steps times a constant, for 2 threads and 3 entries.
  constexpr std::size_t documented_bound = std::size_t{28} * 2 * 3 * 3;
  for (const std::size_t total : {100U, 1000U, 10'000U}) {
    if (total > 1000 && !has_full_bounds) break;
    for (const std::size_t burst : {1U, 2U, 7U, 50U}) {
      for (const char* name : {"universal/wait-free", "universal/wait-free-realtime"}) {
        EXPECT_THAT(steps_against(name, burst, total),
                    testing::AllOf(testing::Gt(0U), testing::Le(documented_bound)));
      }
    }
    EXPECT_GT(steps_against("universal/lock-free", 1, total), total);
  }
}

}  // namespace
}  // namespace waitless::tuned_test
