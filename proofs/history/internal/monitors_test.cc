#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "waitless/proofs/history/check.h"
#include "waitless/proofs/history/internal/checker.h"
#include "waitless/proofs/history/internal/fault.h"
#include "waitless/proofs/history/internal/models.h"
#include "waitless/proofs/history/internal/rewrite.h"
#include "waitless/proofs/history/testing/parse.h"
#include "waitless/proofs/history/testing/random_history.h"
#include "waitless/proofs/history/testing/simulated_run.h"

namespace waitless::monitors_test {

namespace logs = internal::history;
using test::RandomCall;
using test::RandomHistory;
using test::seeds;

const std::vector<std::string> pools = {"queue", "stack", "priority-queue", "unordered-queue"};

// A built-in model that is decided in one way only.
class OneWay final : public logs::Model {
 public:
  OneWay(const History& history, const std::string& name, logs::Monitoring way,
         const std::optional<std::string>& initial = std::nullopt)
      : history_(history), model_(logs::make_model(name, history.log(), {initial})), way_(way) {}

  HistoryReport check(logs::Effort effort = {}) const {
    internal::Budget budget({});
    return logs::check_model(history_, *this, budget, effort);
  }

  // The order that the monitor finds before a fault, which only long histories would show.
  std::vector<std::size_t> order_before(std::size_t call) const {
    std::vector<std::uint32_t> all(history_.size());
    std::iota(all.begin(), all.end(), 0U);
    logs::Fault fault{all, {.operation = static_cast<std::uint32_t>(call)}};
    internal::Budget budget({});
    logs::find_order(history_.log(), *model_, fault, budget);
    return {fault.dead_end.order.begin(), fault.dead_end.order.end()};
  }

  Key key_of(std::uint32_t call) const override { return model_->key_of(call); }
  std::unique_ptr<logs::Machine> machine(logs::Part part, logs::Horizon horizon) const override {
    return model_->machine(part, horizon);
  }
  logs::Foresight foresight() const override { return model_->foresight(); }
  logs::Monitoring monitoring(logs::Part /*part*/) const override { return way_; }
  std::optional<logs::Finding> monitor(logs::Part part, logs::Prefix prefix,
                                       internal::Budget& budget) const override {
    return model_->monitor(part, prefix, budget);
  }

 private:
  History history_;
  std::unique_ptr<logs::Model> model_;
  logs::Monitoring way_;
};

constexpr logs::Monitoring by_monitor = logs::Monitoring::before_search;
constexpr logs::Monitoring by_search = logs::Monitoring::none;

struct Tally {
  void add(const RandomHistory& random, const std::string& model, unsigned seed) {
    const bool holds = random.brute_force();
    const OneWay monitor(random.history(), model, by_monitor);
    for (const HistoryReport& report :
         {monitor.check(), OneWay(random.history(), model, by_search).check()}) {
      const bool is_right = holds
                                ? report && random.is_linearization(report.order)
                                : report.violation && report.violation->is_first &&
                                      random.is_legal(report.violation->longest_order) &&
                                      random.is_legal(monitor.order_before(report.violation->call));
      EXPECT_TRUE(is_right) << model << ", seed " << seed << ", monitored " << report.monitored
                            << '\n'
                            << report << test::history_json(report.history);
      monitored += report.monitored;
    }
    violated += holds ? 0 : 1;
  }

  std::size_t violated = 0;
  std::size_t monitored = 0;
};

// Returns how many of the histories the monitor decided.
std::size_t compare(const std::string& model, unsigned repeats_in_100, unsigned count) {
  Tally tally;
  for (unsigned seed = 0; seed < count && !testing::Test::HasFailure(); ++seed) {
    const test::RandomShape shape{model,        4 + seed % 8,  true,
                                  1 + seed % 3, seed % 5 * 10, repeats_in_100};
    tally.add(RandomHistory(shape, seed), model, seed);
  }
  EXPECT_GT(tally.violated, count / 25) << model;
  return tally.monitored;
}

TEST(Monitors, GiveTheStateThatAMachineReaches) {
  for (const std::string& name : pools) {
    for (unsigned seed = 0; seed < 50; ++seed) {
      const History history = RandomHistory({name, 20, seed % 2 == 0, 0}, seed).history();
      const std::vector<std::size_t> found = check_history(history, name).order;
      const std::vector<std::uint32_t> order(found.begin(), found.end());
      std::vector<std::uint32_t> all(history.size());
      std::iota(all.begin(), all.end(), 0U);
      const auto model = logs::make_model(name, history.log(), {});
      const std::string state = model->state_after(all, order);
      if (state.empty() && name == "unordered-queue") continue;
      EXPECT_EQ(state, model->Model::state_after(all, order)) << name << seed;
    }
  }
}

TEST(Monitors, DecideDistinctValuesAsBruteForceDoes) {
  const unsigned count = seeds(600);
  for (const std::string& model : pools) EXPECT_EQ(compare(model, 0, count), count);
  EXPECT_EQ(compare("register", 0, count), count);
  EXPECT_GT(compare("cas-register", 0, count), count * 8 / 10);
}

TEST(Monitors, DecideRepeatedValuesAsBruteForceDoes) {
  const unsigned count = seeds(600);
  for (const std::string& model : pools) EXPECT_EQ(compare(model, 40, count), count);
  EXPECT_EQ(compare("register", 40, count), count);
  EXPECT_GT(compare("cas-register", 40, count), count * 8 / 10);
}

// Short insertions and long removals at unrelated times, with barely enough unfinished removals for
// the values that none returns. Then it matters which of those goes when.
RandomHistory scarce_removals(const std::string& model, unsigned groups, unsigned seed) {
  std::mt19937 random(seed);
  RandomHistory history({model, 0, true, 0}, seed);
  const std::string put = model == "stack" ? "push" : "enqueue";
  const std::string take = model == "stack" ? "pop" : "dequeue";
  const auto add = [&](RandomCall call, std::uint64_t begin, std::uint64_t longest) {
    call.begin = begin;
    if (longest > 0) call.end = begin + random() % longest;
    history.calls.push_back(call);
  };
  std::uint64_t now = 0;
  for (int turn = 0; turn < static_cast<int>(groups); ++turn) {
    const int seen = 100 + static_cast<int>(random() % 9) * 20 + turn;
    add({.name = put, .a = seen, .argument = to_text(seen)}, now += random() % 4, 2);
    for (int i = 0, count = 1 + static_cast<int>(random() % 4 / 3); i < count; ++i) {
      const int unseen = static_cast<int>(random() % 16) * 20 + 6 + 2 * turn + i;
      add({.name = put, .a = unseen, .argument = to_text(unseen)}, now += random() % 4, 4);
      add({.name = take}, random() % 2 == 0 ? now + random() % 16 : random() % 32, 0);
    }
    add({.name = take, .result = to_text(seen)}, now += random() % 5, 32);
  }
  if (seed % 3 == 0) add({.name = take, .result = "nil"}, random() % 24, 24);
  std::ranges::sort(history.calls, {}, &RandomCall::begin);
  return history;
}

TEST(Monitors, SpendUnfinishedRemovalsAsBruteForceDoes) {
  for (const std::string& model : pools) {
    Tally tally;
    const unsigned count = seeds(model == "stack" || model == "priority-queue" ? 150 : 50);
    for (unsigned seed = 0; seed < count && !testing::Test::HasFailure(); ++seed)
      tally.add(scarce_removals(model, 2 + seed % 2, seed), model, seed);
    EXPECT_EQ(tally.monitored, count) << model;
    EXPECT_GT(tally.violated, count / 50) << model;
    EXPECT_LT(tally.violated, count * 9 / 10) << model;
  }
}

// Popping 1 at once would use up the only unfinished pop that 3 can have in time.
TEST(Monitors, StackSavesAnUnfinishedPopForALaterValue) {
  const auto with_second_crash_at = [](std::uint64_t time) {
    return History({{0, "pop", "nil", std::nullopt, 0, std::nullopt},
                    {1, "push", "1", std::nullopt, 1, 2},
                    {1, "push", "2", std::nullopt, 3, 4},
                    {2, "pop", "nil", "1", 5, 30},
                    {1, "push", "3", std::nullopt, 6, 7},
                    {1, "push", "4", std::nullopt, 8, 9},
                    {1, "pop", "nil", "3", 10, 11},
                    {3, "pop", "nil", std::nullopt, time, std::nullopt}});
  };
  EXPECT_EQ(check_history(with_second_crash_at(20), "stack").order,
            (std::vector<std::size_t>{1, 2, 4, 5, 0, 6, 7, 3}));
  EXPECT_EQ(check_history(with_second_crash_at(40), "stack").verdict, Verdict::violated);
}

// Too long for brute force, and with removals that are nested several deep.
TEST(Monitors, SpendUnfinishedRemovalsAsTheSearchDoes) {
  for (const std::string model : {"stack", "priority-queue"}) {
    for (unsigned seed = 0; seed < seeds(500); ++seed) {
      const RandomHistory random = scarce_removals(model, 5, seed);
      const HistoryReport report = check_history(random.history(), model, {.explain = false});
      ASSERT_TRUE(report ? random.is_linearization(report.order)
                         : !OneWay(report.history, model, by_search).check({.explain = false}))
          << model << seed;
    }
  }
}

TEST(Monitors, NameTheEndOfTheShortestPrefixThatFails) {
  for (const char* model : {"stack", "priority-queue", "unordered-queue", "register"}) {
    for (unsigned seed = 0; seed < seeds(400); ++seed) {
      const RandomHistory random({model, 9, true, 3}, seed);
      const HistoryReport report = check_history(random.history(), model);
      if (report) continue;
      const std::uint64_t end = *report.history[report.violation->call].end;
      ASSERT_FALSE(random.holds_until(end)) << model << seed;
      ASSERT_TRUE(random.holds_until(end - 1)) << model << seed;
    }
  }
}

// The stack's search looks ahead. Padding makes a history too long to be searched again plainly.
TEST(Search, NamesTheSameFaultInALongStackHistory) {
  for (unsigned seed = 0, compared = 0; compared < seeds(4000) / 1000; ++seed) {
    const HistoryReport brief =
        OneWay(RandomHistory({"stack", 14, true, 3, 5}, seed).history(), "stack", by_search)
            .check();
    if (brief) continue;
    const HistoryViolation found =
        OneWay(test::with_empty_pops(brief.history), "stack", by_search).check().violation.value();
    EXPECT_EQ(found.call, brief.violation->call) << seed;
    EXPECT_EQ(std::ranges::count(brief.violation->states, found.states.at(0)), 1) << seed;
    ++compared;
  }
}

// Two processes drain at once, while others still enqueue and dequeue.
std::string random_drains(unsigned seed) {
  std::mt19937 random(seed);
  std::vector<std::string> values = {"7", "8"};
  std::vector<std::vector<std::string>> scripts(5);
  for (std::size_t i = 0; i < 5; ++i) {
    values.push_back(to_text(i));
    for (const char* type : {" :invoke", " :ok"})
      scripts[i % 2].push_back(type + (" :enqueue " + values.back()));
  }
  std::swap(values[random() % 7], values[random() % 7]);
  std::array<std::string, 3> taken;
  for (const std::string& value : values) {
    const std::size_t by = random() % 3;
    taken[by == 2 && !taken[2].empty() ? 0 : by] += " " + value;
  }
  scripts[2] = {" :invoke :drain nil", " :ok :drain [" + taken[0] + "]"};
  scripts[3] = {" :invoke :drain nil",
                (seed % 3 == 0 ? " :info" : " :ok") + (" :drain [" + taken[1] + "]")};
  scripts[4] = {" :invoke :dequeue nil", " :ok :dequeue" + (taken[2].empty() ? " nil" : taken[2])};
  std::string log;
  for (std::size_t left = 16; left > 0;) {
    const std::size_t process = random() % 4 == 0 ? random() % 5 : random() % 2;
    std::vector<std::string>& script = scripts[process];
    if (script.empty() || (process > 1 && script.size() == 1 && left > 5)) continue;
    log += to_text(process) + script[0] + "\n";
    script.erase(script.begin());
    --left;
  }
  return log;
}

TEST(Monitors, DecideDrainsAsTheSearchDoes) {
  for (const std::string model : {"queue", "unordered-queue", "priority-queue"}) {
    const unsigned count = seeds(300);
    std::size_t monitored = 0;
    std::size_t held = 0;
    for (unsigned seed = 0; seed < count; ++seed) {
      const History read = test::parse_history(random_drains(seed));
      const HistoryReport report = check_history(read, model, {}, "[7 8]");
      ASSERT_EQ(report.verdict, OneWay(report.history, model, by_search, "[7 8]").check().verdict)
          << model << '\n'
          << random_drains(seed);
      monitored += report.monitored;
      held += report ? 1U : 0U;
    }
    EXPECT_GT(held, count / 20) << model;
    if (model != "priority-queue") {
      EXPECT_EQ(monitored, count) << model;
    }
  }
}

TEST(Monitors, DecideWideHistoriesWithCrashes) {
  for (const char* model : {"register", "cas-register", "queue", "stack", "priority-queue"}) {
    for (const bool has_fault : {false, true}) {
      const HistoryReport report =
          check_history(test::SimulatedRun({model, 2500, 30, 40, 0, has_fault}).history(), model);
      EXPECT_EQ(report.verdict, has_fault ? Verdict::violated : Verdict::holds) << model;
      EXPECT_EQ(report.monitored, 1U) << model;
      if (!has_fault) continue;
      EXPECT_TRUE(report.violation.value().is_first) << model;
      EXPECT_GT(report.violation->longest_order.size(), report.history.size() / 2) << model;
    }
  }
}

}  // namespace waitless::monitors_test
