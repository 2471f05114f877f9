#include <gtest/gtest.h>

#include <fstream>
#include <string>

#include "waitless/proofs/history/check.h"
#include "waitless/proofs/history/testing/parse.h"
#include "waitless/proofs/history/testing/random_history.h"

namespace waitless::models_test {

using test::RandomHistory;
using test::seeds;

// Returns how many of the histories monitors decided alone.
unsigned compare_with_brute_force(const std::string& model, bool distinct, unsigned count) {
  unsigned violated = 0;
  unsigned monitored = 0;
  for (unsigned seed = 0; seed < count && !testing::Test::HasFailure(); ++seed) {
    const RandomHistory random({model, 3 + seed / 2 % 8, distinct, 1 + seed % 3, seed % 5 * 10},
                               seed);
    const HistoryReport report = check_history(random.history(), model, {}, random.initial());
    const std::optional<HistoryViolation>& violation = report.violation;
    const bool is_right =
        random.brute_force()
            ? report && random.is_linearization(report.order)
            : violation && (report.parts > 1 || random.is_legal(violation->longest_order)) &&
                  std::ranges::count(violation->involved, violation->call) == 1;
    EXPECT_TRUE(is_right) << model << ", seed " << seed << '\n'
                          << report << test::history_json(report.history);
    violated += report ? 0U : 1U;
    monitored += report.monitored == report.parts ? 1U : 0U;
  }
  EXPECT_GT(violated, count / 25) << model;
  EXPECT_LT(violated, count / 2) << model;
  return monitored;
}

TEST(Models, AgreeWithBruteForce) {
  for (const std::string& model : history_models())
    compare_with_brute_force(model, false, seeds(1200));
  compare_with_brute_force("stack", true, seeds(1200));
}

TEST(Monitors, QueueAgreesWithBruteForce) {
  EXPECT_EQ(compare_with_brute_force("queue", true, seeds(6000)), seeds(6000));
}

TEST(Monitors, SetAgreesWithBruteForce) {
  EXPECT_GT(compare_with_brute_force("set", true, seeds(6000)), seeds(6000) / 2);
}

TEST(Monitors, QueueNamesTheEndOfTheShortestPrefixThatFails) {
  for (unsigned seed = 0; seed < seeds(1000); ++seed) {
    const RandomHistory random({"queue", 8, true, 3}, seed);
    const HistoryReport report = check_history(random.history(), "queue");
    if (report) continue;
    const std::uint64_t end = *report.history[report.violation->call].end;
    ASSERT_FALSE(random.holds_until(end)) << seed;
    ASSERT_TRUE(random.holds_until(end - 1)) << seed;
  }
}

// Padding makes a history too long to be searched, so that the monitor must supply the state.
TEST(Models, NameTheSameFaultInALongStackHistory) {
  unsigned compared = 0;
  for (unsigned seed = 0; compared < seeds(8000) / 1000; ++seed) {
    const HistoryReport brief =
        check_history(RandomHistory({"stack", 14, true, 3, 5}, seed).history(), "stack");
    if (brief) continue;
    const HistoryViolation found =
        check_history(test::with_empty_pops(brief.history), "stack").violation.value();
    EXPECT_EQ(found.call, brief.violation->call) << seed;
    EXPECT_EQ(std::ranges::count(brief.violation->states, found.states.at(0)), 1) << seed;
    ++compared;
  }
}

TEST(Models, LinearizeLongHistories) {
  for (const std::string& model : history_models()) {
    const bool distinct = model.ends_with("queue") || model == "stack";
    const RandomHistory random({model, 600, distinct, 0, model == "queue" ? 5U : 0U}, 3);
    const HistoryReport report =
        check_history(random.history(), model, {.limits = {.jobs = 2}}, random.initial());
    EXPECT_TRUE(report && random.is_linearization(report.order)) << model << report;
  }
}

TEST(Models, FindALostElementAmongManyUnfinishedAdds) {
  std::string log = "0 :invoke :add 0\n0 :ok :add 0\n";
  std::string seen;
  for (int i = 1; i <= 200; ++i) {
    log += to_text(i) + " :invoke :add " + to_text(i) + "\n";
    if (i % 2 == 0) seen += " " + to_text(i);
  }
  log += "0 :invoke :read nil\n0 :ok :read #{" + seen;
  EXPECT_TRUE(check_history(test::parse_history(log + " 0}\n"), "set"));
  EXPECT_EQ(check_history(test::parse_history(log + "}\n"), "set").verdict, Verdict::violated);
}

TEST(Models, StartFromTheGivenValue) {
  const std::vector<std::array<std::string, 4>> cases = {
      {"register", ":a", ":read nil", ":read :a"},
      {"cas-register", "1", ":cas [1 2]", ":cas [1 2]"},
      {"multi-register", R"({"x":4})", ":txn [[:r :x nil]]", ":txn [[:r :x 4]]"},
      {"mutex", "true", ":release nil", ":release nil"},
      {"kv", R"("a")", ":get [1 nil]", R"(:get [1 "a"])"},
      {"counter", "-5", ":read nil", ":read -5"},
      {"set", "#{1 2}", ":contains 2", ":contains [2 true]"},
      {"set", "#{1 2}", ":read nil", ":read [2 1]"},
      {"queue", "[1 2]", ":dequeue nil", ":dequeue 1"},
      {"unordered-queue", "[1 2]", ":dequeue nil", ":dequeue 2"},
      {"priority-queue", "[10 9 -1 3]", ":poll nil", ":poll -1"},
      {"stack", "[1 2]", ":pop nil", ":pop 2"}};
  for (const auto& [model, initial, call, result] : cases) {
    const History history = test::parse_history(
        std::string("0 :invoke ").append(call).append("\n0 :ok ").append(result));
    EXPECT_TRUE(check_history(history, model, {}, initial)) << model;
    EXPECT_EQ(check_history(history, model).verdict, Verdict::violated) << model;
  }
}

TEST(Models, RefuseWhatTheyCannotRead) {
  const std::vector<std::array<std::string, 4>> cases = {
      {"register", "nil", "0 :invoke :cas [1 2]\n0 :fail :cas [1 2]",
       "line 1: the register model has no operation 'cas'; it has read, write"},
      {"cas-register", "nil", "\n0 :invoke :cas 1", "line 2: cas takes [expected new], not 1"},
      {"multi-register", "nil", "0 :invoke :txn [[:r :x nil]]\n0 :ok :txn []",
       "line 2: txn returns"},
      {"multi-register", "nil", "0 :invoke :txn [[:x 1]]", "line 1: txn takes"},
      {"kv", "nil", "0 :invoke :put 1", "line 1: put takes a 'key'"},
      {"counter", "1", "0 :invoke :add 9223372036854775807", "line 1: the counter could pass"},
      {"counter", "nil", "0 :invoke :read nil\n0 :ok :read :a",
       "line 2: read returns a whole number"},
      {"set", "nil", "0 :invoke :contains 1\n0 :ok :contains 1",
       "line 2: contains returns true or false"},
      {"queue", "nil", "0 :invoke :enqueue nil", "line 1: enqueue takes"},
      {"queue", "3", "0 :invoke :enqueue 1", "the initial value of the queue model must be a list"},
      {"queue", "[1", "0 :invoke :enqueue 1", "the initial value is not EDN or JSON"},
      {"queue", "nil", "0 :invoke :drain nil\n0 :ok :drain #{1}", "line 2: drain returns the list"},
      {"stack", "nil", "0 :invoke :drain nil", "line 1: the stack model has no operation 'drain'"},
      {"priority-queue", "nil", "0 :invoke :add :a", "line 1: add takes a whole number"},
      {"priority-queue", "[:a]", "0 :invoke :add 1", "the initial value of the priority-queue"},
      {"bank", "nil", "0 :invoke :read nil", "the bank model needs an initial value"},
      {"bank", "[1 -1]", "0 :invoke :read nil", "the bank model needs an initial value"},
      {"bank", "[1 9223372036854775807]", "0 :invoke :read nil", "the bank model needs"},
      {"bank", "[1 1]", "0 :invoke :transfer [0 2 1]",
       "line 1: the initial value has no account 2"},
      {"bank", "[1 1]", "0 :invoke :transfer [0 1 -1]", "line 1: transfer takes"},
      {"bank", "[1 1]", "0 :invoke :transfer {:to 1 :amount 1}", "line 1: transfer takes"},
      {"bank", "[1 1]", "0 :invoke :read nil\n0 :ok :read 2", "line 2: read returns a list"},
      {"heap", "nil", "0 :invoke :read nil", "there is no model 'heap'"}};
  for (const std::array<std::string, 4>& each : cases) {
    const std::string error = test::input_error_of(
        [&] { check_history(test::parse_history(each[2]), each[0], {}, each[1]); });
    EXPECT_EQ(error.substr(0, each[3].size()), each[3]);
  }
}

TEST(Models, GiveThePublishedVerdicts) {
  const std::string folder = WAITLESS_SHARED_DIR "/histories/";
  std::ifstream table(folder + "expected.csv");
  if (!table) GTEST_SKIP() << "there are no public histories in " << folder;
  int rows = 0;
  for (std::array<std::string, 4> row; std::getline(table, row[0], ','); ++rows) {
    std::getline(std::getline(table, row[1], ','), row[2], ',') >> row[3] >> std::ws;
    if (rows == 0) continue;
    std::ifstream file(folder + row[0]);
    const HistoryReport report = check_history(read_history(file), row[1], {.limits = {.jobs = 2}},
                                               row[2].empty() ? "nil" : row[2]);
    EXPECT_EQ(name_of(report.verdict), row[3]) << row[0];
  }
  EXPECT_GT(rows, 1);
}

}  // namespace waitless::models_test
