#include "waitless/proofs/internal/budget.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace waitless::budget_test {
namespace {

using internal::Budget;
using testing::HasSubstr;

TEST(Budgets, LastUntilInterrupted) {
  std::atomic<bool> interrupt = false;
  Budget budget({.interrupt = &interrupt});
  EXPECT_FALSE(budget.is_spent());
  interrupt = true;
  EXPECT_TRUE(budget.is_spent());
  budget.stop("later");
  EXPECT_EQ(budget.reason(), "interrupted");
}

TEST(Budgets, NameTheLimitThatWasReached) {
  Budget timed({.time = std::chrono::seconds(0)});
  EXPECT_TRUE(timed.is_spent());
  EXPECT_THAT(timed.reason(), HasSubstr("time limit"));

  Budget small({.memory = 1 << 20});
  std::this_thread::sleep_for(std::chrono::milliseconds(2));
  EXPECT_FALSE(small.is_spent());
  const std::vector<char> ballast(64 << 20, 1);
  std::this_thread::sleep_for(std::chrono::milliseconds(6));
  EXPECT_TRUE(small.is_spent());
  EXPECT_THAT(small.reason(), HasSubstr("memory limit of 1 MiB"));
  EXPECT_EQ(ballast.back(), 1);
}

TEST(Budgets, ReportProgress) {
  std::string line;
  Budget budget({.on_progress = [&](std::string_view text) { line = text; }},
                [] { return "half way"; });
  while (line.empty() && !budget.is_spent())
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  EXPECT_EQ(line, "half way");
}

TEST(Budgets, RefuseZeroJobs) { EXPECT_THROW(Budget({.jobs = 0}), std::invalid_argument); }

}  // namespace
}  // namespace waitless::budget_test
