#include "waitless/experiments/benchmarks/plan/request.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

namespace waitless::request_test {
namespace {

using namespace internal::bench;

Wishes wishes_for(const std::string& preset) {
  Wishes wishes;
  wishes.preset = preset;
  return wishes;
}

TEST(Presets, HaveTheCellsOfTheirTargets) {
  EXPECT_EQ(agenda_for(wishes_for("applications")).cells.size(), 24U);
  const Agenda deadline = agenda_for(wishes_for("deadline"));
  EXPECT_TRUE(deadline.cells.empty());
  EXPECT_EQ(deadline.deadlines.size(), 3U * 2 * 5);
  for (const auto& [job, sleeper] : deadline.deadlines) {
    EXPECT_EQ(job.cell.work_ns, 1000U);
    for (const char* name : {"std::mutex", "WaitFree"})
      EXPECT_EQ(std::ranges::count(job.subjects, name, &Subject::name), 1);
    EXPECT_TRUE(sleeper.updates || std::ranges::any_of(job.subjects, &Subject::realtime_reads));
  }
}

TEST(Presets, FlagsNarrowTheDeadlineToOneRun) {
  Wishes wishes = wishes_for("deadline");
  wishes.grid = {.subjects = {"LockFree"}, .sizes = {50}};
  wishes.calls = {"update"};
  wishes.periods_ms = {1000};
  wishes.bursts = {1};
  wishes.wake_ups = 3;
  const Agenda agenda = agenda_for(wishes);
  ASSERT_EQ(agenda.deadlines.size(), 1U);
  EXPECT_EQ(agenda.deadlines[0].sleeper, (Sleeper{true, 1000, 1, 3}));
  EXPECT_EQ(agenda.deadlines[0].job.subjects.size(), 1U);
  EXPECT_EQ(agenda.deadlines[0].job.cell.size, 50U);
}

TEST(Presets, FlagsNarrowTheMemoryChecks) {
  Wishes wishes = wishes_for("memory");
  EXPECT_EQ(agenda_for(wishes).memory.size(), 6U);
  wishes.grid = {.workloads = {"set"}, .sizes = {50}, .updates = {100}};
  EXPECT_EQ(agenda_for(wishes).memory.size(), 1U);
}

}  // namespace
}  // namespace waitless::request_test
