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

class Tuned : public testing::TestWithParam<const char*> {};

TEST_P(Tuned, ThreeThreadsWithCrashesReachEveryPath) {
  const catalogue::Entry& entry = find(GetParam());
  CheckOptions options = entry.options;
  options.threads = 3;
  options.crashes = 2;
  options.max_scenarios = 2;
  options.samples = 200;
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
  // checkpoint take a minute.
  const std::string name = GetParam();
  const bool is_deep = std::getenv("WAITLESS_DEEP") != nullptr;  // NOLINT(concurrency-mt-unsafe)
  if (!name.ends_with("helping") && (is_deep || !name.ends_with("large")))
    options.scenarios.push_back({{"get()"}, {{"append(1)"}, {"append(2)"}}, {"get()"}});
  const Report report = check(find(GetParam()).claim().with(Progress::none), options);
  EXPECT_TRUE(report.holds() && report.exhaustive) << report;
}

INSTANTIATE_TEST_SUITE_P(, Tuned,
                         testing::Values("universal/wait-free", "universal/wait-free-helping",
                                         "universal/wait-free-large", "universal/lock-free"),
                         [](const auto& test) { return std::to_string(test.index); });

TEST(TunedLoans, AreMadeUsedAndRecalled) {
  const catalogue::Entry& entry = find("universal/wait-free-lending");
  CheckOptions options = entry.options;
  options.threads = 3;
  options.max_scenarios = 1;
  const Report report = check(entry.claim().with(Progress::none), options);
  ASSERT_TRUE(report.holds()) << report;
  for (const char* member : {"lend", "enter", "recall", "surrender"})
    EXPECT_GT(steps_in(report, "Pass", member), 100U) << member;
}

TEST(TunedAside, IsReachedWithItsAppointments) {
  const catalogue::Entry& entry = find("universal/wait-free-aside");
  CheckOptions options = entry.options;
  // Only a seat that meets rivals again and again books one.
  const std::vector<std::string> calls(6, "append(1)");
  options.scenarios = {{{}, {calls, calls, calls}, {"get()"}}};
  options.search = Search::random;
  const Report report = check(entry.claim().with(Progress::none), options);
  ASSERT_TRUE(report.holds()) << report;
  for (const char* member : {"look", "await_appointment"})
    EXPECT_GT(steps_in(report, "Aside", member), 10U) << member;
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
  // 6n + 25 rounds, of nS steps times a constant, for 2 threads and 3 slots.
  constexpr std::size_t documented_bound = std::size_t{37} * 2 * 3 * 3;
  for (const std::size_t total : {100U, 1000U, 10'000U}) {
    for (const std::size_t burst : {1U, 2U, 7U, 50U}) {
      EXPECT_THAT(steps_against("universal/wait-free", burst, total),
                  testing::AllOf(testing::Gt(0U), testing::Le(documented_bound)));
    }
    EXPECT_GT(steps_against("universal/lock-free", 1, total), total);
  }
}

}  // namespace
}  // namespace waitless::tuned_test
