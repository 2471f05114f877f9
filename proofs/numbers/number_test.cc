#include "waitless/proofs/numbers/number.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "waitless/proofs/numbers/builtin.h"
#include "waitless/proofs/numbers/explain.h"
#include "waitless/proofs/numbers/internal/pair_argument.h"
#include "waitless/proofs/numbers/synthesize.h"
#include "waitless/proofs/numbers/testing/brute_force.h"
#include "waitless/proofs/numbers/testing/types.h"

namespace waitless::number_test {
namespace {

using test::random_type;
using test::table_from;
using testing::IsSubstring;
using Id = TransitionTable::Id;

const std::string header = "state,operation,next,response\n";

std::string text_of(const ConsensusNumber& number) {
  std::ostringstream out;
  out << number;
  return out.str();
}

TEST(Numbers, AgreeWithThePublicTables) {
  const std::filesystem::path folder = WAITLESS_SHARED_DIR "/types";
  std::ifstream expected(folder / "expected.csv");
  if (!expected) GTEST_SKIP() << "no tables in " << folder;
  std::string line;
  std::getline(expected, line);
  std::size_t tables = 0;
  for (; std::getline(expected, line); ++tables) {
    const std::string name = line.substr(0, line.find(','));
    std::ifstream file(folder / name);
    const ConsensusNumber number = consensus_number(read_table(file, name), {.max_threads = 5});
    EXPECT_TRUE(number.readable);
    EXPECT_EQ(name + "," + std::to_string(number.lower) + "," +
                  (number.upper ? std::to_string(*number.upper) : ""),
              line);
  }
  EXPECT_GT(tables, 0U);
}

TEST(Numbers, AgreeWithBruteForceOnRandomTypes) {
  std::map<std::size_t, int> seen;
  for (std::uint32_t seed = 0; seed < 500; ++seed) {
    const TransitionTable type = random_type(seed, true);
    const ConsensusNumber number = consensus_number(type, {.max_threads = 5});
    const std::size_t expected = test::BruteForce(type).number(5);
    ASSERT_EQ(number.lower, expected) << to_csv(type);
    ASSERT_EQ(number.upper.value_or(5), expected) << to_csv(type);
    ASSERT_EQ(number.exact(), expected < 5);
    ++seen[expected];
  }
  EXPECT_EQ(seen.size(), 5U) << "the sample misses a number";
}

TEST(Numbers, AreTheSameForAnyNumberOfJobs) {
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    const TransitionTable type = random_type(seed, true);
    ASSERT_EQ(text_of(consensus_number(type, {.max_threads = 4, .limits = {.jobs = 3}})),
              text_of(consensus_number(type, {.max_threads = 4})));
  }
}

TEST(Numbers, OfSlidingWindowsAreTheirSizes) {
  for (std::size_t size = 1; size <= 6; ++size) {
    const ConsensusNumber number =
        consensus_number(builtin_type("sliding-window-" + std::to_string(size)));
    EXPECT_EQ(number.lower, size);
    EXPECT_EQ(number.upper, size);
  }
}

TEST(Numbers, OfThreeAssignmentReachFour) {
  const ConsensusNumber number =
      consensus_number(builtin_type("assign-3-of-8"), {.max_threads = 4});
  EXPECT_EQ(number.lower, 4U);
  EXPECT_EQ(number.reads.size(), 8U);
  EXPECT_FALSE(number.upper);
}

// The thread's response and the final state, which must be there.
std::pair<Id, Id> view_of(const TransitionTable& type, const Confusion& each, std::size_t team) {
  const std::vector<std::size_t>& schedule = each.schedules[team];
  EXPECT_EQ(schedule.at(0) >= each.teams.operations[0].size(), team == 1);
  EXPECT_EQ(std::ranges::count(schedule, each.thread.value()), 1);
  std::pair<Id, Id> view(0, each.teams.start);
  for (const std::size_t thread : schedule) {
    EXPECT_EQ(std::ranges::count(schedule, thread), 1);
    const auto [next, response] = type.step(view.second, each.teams.operation_of(thread));
    view = {thread == each.thread ? response : view.first, next};
  }
  return view;
}

bool contains(Teams teams, const Teams& part) {
  for (std::vector<Id>& team : teams.operations) std::ranges::sort(team);
  const auto has = [&](std::size_t a) {
    return std::ranges::includes(teams.operations[a], part.operations[0]) &&
           std::ranges::includes(teams.operations[1 - a], part.operations[1]);
  };
  return teams.start == part.start && (has(0) || has(1));
}

Teams random_teams(const TransitionTable& type, std::size_t threads, std::mt19937& random) {
  Teams teams{static_cast<Id>(random() % type.states().size()), {}};
  for (std::size_t thread = 0; thread < threads; ++thread) {
    // Seldom the read, which any case of two threads rules out.
    const std::size_t choices = type.operations().size() - (random() % 8 == 0 ? 0 : 1);
    teams.operations[thread < 2 ? thread : random() % 2].push_back(
        static_cast<Id>(random() % choices));
  }
  return teams;
}

TEST(Refutations, AreTrueAndCoverAllTeams) {
  std::mt19937 random(1);
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    const TransitionTable type = random_type(seed, true);
    const ConsensusNumber number = consensus_number(type, {.max_threads = 5, .max_cases = 100'000});
    const std::vector<Confusion>& cases = number.refutation.cases;
    for (const Confusion& each : cases) ASSERT_EQ(view_of(type, each, 0), view_of(type, each, 1));
    for (int round = 0; number.upper && round < 200; ++round) {
      const Teams teams = random_teams(type, *number.upper + 1, random);
      ASSERT_TRUE(std::ranges::any_of(
          cases, [&](const Confusion& each) { return contains(teams, each.teams); }));
    }
  }
}

// The same, but each step leads to a later state, so that differences fade.
TransitionTable running_down(const TransitionTable& type) {
  TransitionTable::Contents changed = type.contents();
  for (std::size_t row = 0; row < changed.steps.size(); ++row) {
    const std::size_t later =
        std::min(row / changed.operations.size() + 1, changed.states.size() - 1);
    changed.steps[row].next = std::max(changed.steps[row].next, static_cast<Id>(later));
  }
  return TransitionTable(changed);
}

// The solver and the arguments share nothing, so each is a check on the other.
TEST(UpperBounds, AreNeverBeatenBySynthesis) {
  namespace numbers = internal::numbers;
  std::map<std::size_t, int> by_sightings;
  for (std::uint32_t seed = 0; seed < 150; ++seed) {
    const TransitionTable type = running_down(random_type(seed, false));
    numbers::Watch watch({});
    const auto argument = argue_from_pairs(numbers::Reduced(type), 3, 0, watch);
    if (!argument) continue;
    ++by_sightings[argument->sightings];
    ASSERT_TRUE(synthesize({type}, {.threads = argument->upper + 1, .registers = 1, .steps = 2})
                    .none_exists())
        << to_csv(type);
  }
  EXPECT_GE(by_sightings.size(), 2U);
}

TEST(Numbers, OfTypesWithoutAReadHaveReasons) {
  const ConsensusNumber bit = consensus_number(table_from(header + "0,tas,1,0\n1,tas,1,1\n"));
  EXPECT_FALSE(bit.readable);
  EXPECT_EQ(bit.upper_reason, BoundReason::commute_or_overwrite);
  EXPECT_TRUE(bit.lower == 2 && bit.exact());

  const ConsensusNumber queue = consensus_number(builtin_type("queue"));
  EXPECT_EQ(queue.lower_reason, BoundReason::synthesized);
  EXPECT_EQ(queue.upper_reason, BoundReason::fading_difference);
  EXPECT_TRUE(queue.lower == 2 && queue.exact());
  EXPECT_PRED_FORMAT2(IsSubstring, "which at most 2 calls can tell apart", text_of(queue));
  EXPECT_PRED_FORMAT2(IsSubstring, "The result is about the cut type", text_of(queue));

  const std::string sticky = header + "_,a,a,a\n_,b,b,b\na,a,a,a\na,b,a,a\nb,a,b,b\nb,b,b,b\n";
  const ConsensusNumber agreed = consensus_number(table_from(sticky), {.max_threads = 4});
  EXPECT_TRUE(agreed.lower == 4 && !agreed.upper && !agreed.readable);
}

TEST(Numbers, TakeOnlyAnUpperBoundFromTheReadableExtension) {
  // A window of three writes, of which only the third from last can be read.
  TransitionTable::Contents oldest = builtin_type("sliding-window-3").contents();
  for (std::size_t state = 0; state < oldest.states.size(); ++state) {
    const std::string& name = oldest.states[state];
    oldest.steps[state * 3 + 2].response = name.size() < 9 ? 2 : static_cast<Id>(name[1] - '0');
  }
  const ConsensusNumber number = consensus_number(TransitionTable(oldest));
  EXPECT_EQ(number.upper_reason, BoundReason::readable_extension);
  EXPECT_EQ(number.upper, 3U);
  EXPECT_FALSE(number.teams || number.exact());
  EXPECT_EQ(explain(number).mark, "bounded");
  EXPECT_FALSE(number.attempts.empty());
}

TEST(Numbers, IgnoreStateThatNothingCanSee) {
  const ConsensusNumber blind =
      consensus_number(test::without_read(builtin_type("sliding-window-3")));
  EXPECT_TRUE(blind.lower == 1 && blind.exact());
}

TEST(Numbers, ClaimNoUpperBoundWhenCutShort) {
  const std::atomic<bool> interrupt = true;
  for (const char* name : {"sliding-window-3", "queue"}) {
    const ConsensusNumber number =
        consensus_number(builtin_type(name), {.limits = {.interrupt = &interrupt}});
    EXPECT_EQ(number.stopped, "interrupted");
    EXPECT_TRUE(number.lower == 1 && !number.upper);
    EXPECT_PRED_FORMAT2(IsSubstring, "the bounds so far", text_of(number));
  }
}

TEST(Numbers, ReportProgressAndKeepTheBoundsSoFar) {
  std::atomic<bool> interrupt = false;
  const auto stop_at_three = [&](std::string_view line) {
    if (line.ends_with("3 threads") || line.ends_with("4 threads")) interrupt = true;
  };
  const ConsensusNumber number =
      consensus_number(builtin_type("assign-3-of-8"),
                       {.limits = {.interrupt = &interrupt, .on_progress = stop_at_three}});
  EXPECT_EQ(number.stopped, "interrupted");
  EXPECT_TRUE(number.lower >= 3 && !number.upper);
}

TEST(Numbers, RefuseWhatIsOutOfRange) {
  EXPECT_THROW(consensus_number(builtin_type("queue"), {.max_threads = 17}), InputError);
  for (const char* name :
       {"stack-2", "sliding-window-0", "sliding-window-99", "assign-4-of-3", "assign-5-of-10"}) {
    EXPECT_THROW(builtin_type(name), InputError) << name;
  }
}

}  // namespace
}  // namespace waitless::number_test
