#include "waitless/proofs/history/check.h"

#include <gtest/gtest.h>

#include <chrono>
#include <set>

#include "waitless/proofs/history/testing/parse.h"

namespace waitless::check_test {

using test::parse_history;
using Indices = std::vector<std::size_t>;
using Texts = std::vector<std::string>;

// One process's calls, one after another: {":write 1", ":read 1"}.
std::string in_turn(const Texts& calls) {
  std::string log;
  for (const std::string& call : calls)
    log.append("0 :invoke ").append(call).append("\n0 :ok ").append(call) += '\n';
  return log;
}

TEST(CheckHistory, ExplainsAStaleRead) {
  Texts calls(300, ":write 1");
  calls.insert(calls.end(), {":write 2", ":read 2", ":read 2"});
  const auto report = check_history(
      parse_history(in_turn(calls) + "1 :invoke :write 3\n" + in_turn({":read 1", ":read 7"})),
      "register");
  ASSERT_TRUE(report.violation);
  EXPECT_EQ(report.violation->call, 304U);
  EXPECT_EQ(report.violation->states, (Texts{"2", "3"}));
  EXPECT_TRUE(report.violation->all_states);
  // Either the write of 2 or a read of it shows that 1 is gone.
  EXPECT_EQ(report.violation->involved, (Indices{302, 304}));
}

TEST(CheckHistory, BlamesFewAmongManyConcurrentWrites) {
  std::string log;
  for (int i = 0; i < 200; ++i) {
    if (i >= 8) log += to_text(i % 8) + " :ok :write nil\n";
    log += to_text(i % 8) + " :invoke :write " + to_text(i) + "\n";
  }
  const auto report =
      check_history(parse_history(log + "9 :invoke :read nil\n9 :ok :read 180\n"), "register");
  EXPECT_LE(report.violation.value().involved.size(), 3U) << report;
}

TEST(CheckHistory, ExplainsAValueThatOvertakesAnother) {
  for (const int before : {0, 60'000}) {
    std::vector<HistoryEntry> entries;
    const auto add = [&](const char* name, const char* argument, const char* result) {
      entries.push_back({0, name, argument, result, 2 * entries.size(), 2 * entries.size() + 1});
    };
    for (int i = 0; i < 2 * before; ++i) add("dequeue", "nil", "nil");
    add("enqueue", "1", "nil");
    add("enqueue", "2", "nil");
    add("enqueue", "3", "nil");
    add("dequeue", "nil", "3");
    const auto report = check_history(History(entries), "queue");
    const std::size_t last = entries.size() - 1;
    ASSERT_TRUE(report.violation);
    EXPECT_EQ(report.violation->states, Texts{"[1, 2, 3]"});
    EXPECT_EQ(report.violation->involved, (Indices{last - 3, last - 1, last}));
  }
}

TEST(CheckHistory, NamesTheEarliestFaultOfAllKeys) {
  const History history =
      parse_history(in_turn({":put [1 2]", ":put [2 2]", ":get [2 5]", ":get [1 5]"}));
  const auto report = check_history(history, "kv");
  EXPECT_EQ(report.parts, 2U);
  EXPECT_EQ(report.violation->call, 2U);
  EXPECT_FALSE(check_history(history, "kv", {.explain = false}).violation);
}

// No subset of the powers of two adds up to -1, and there are 2^40 to try.
std::string hard_counter() {
  std::string log;
  for (int i = 0; i < 40; ++i) {
    log += "{:process " + to_text(i) + " :type :invoke :f :add :value " + to_text(1LL << i) + "}";
  }
  return log + "{:process 99 :type :invoke :f :read} {:process 99 :type :ok :f :read :value -1}";
}

TEST(CheckHistory, IsInconclusiveAtALimit) {
  const History history = parse_history(hard_counter());
  const auto timed =
      check_history(history, "counter", {.limits = {.time = std::chrono::milliseconds(20)}});
  EXPECT_EQ(timed.verdict, Verdict::inconclusive);
  EXPECT_EQ(timed.reason, "the time limit of 0.02 s was reached");
  const auto cramped = check_history(history, "counter", {.limits = {.memory = 1U << 20U}});
  EXPECT_EQ(cramped.verdict, Verdict::inconclusive);
  EXPECT_EQ(cramped.reason, "the memory limit of 1 MiB was reached");
}

TEST(CheckHistory, AHardKeyHidesNoFaultInAnother) {
  const History history = parse_history(
      hard_counter() +
      "{:process 99 :type :invoke :f :read :key 1} {:process 99 :type :ok :f :read :value 1}");
  EXPECT_EQ(check_history(history, "counter").violation->call, 41U);
}

TEST(CheckHistory, TakesADescription) {
  using Set = std::set<int>;
  const auto set = describe<Set>(
      mutator(
          "add", [](Set& s, int a, int b) { s.insert({a, b}); }, values(1), values(2, 3)),
      observer("all", [](const Set& s) { return std::pair(s.size(), s); }));
  const auto seeing = [](const std::string& seen) {
    return parse_history(in_turn({":add [1 3]"}) + "0 :invoke :all nil\n0 :ok :all " + seen);
  };
  EXPECT_TRUE(check_history(seeing("[2 [1 3]]"), set));
  EXPECT_EQ(check_history(seeing("[0 []]"), set).violation->states, Texts{"[1, 3]"});
  EXPECT_EQ(
      test::input_error_of([&] { check_history(parse_history(in_turn({":add [1 4]"})), set); }),
      "line 1: the description has no method and values(...) for add([1, 4])");
}

TEST(CheckHistory, TakesANondeterministicSpecification) {
  // A write may be lost.
  HistorySpecification<std::string> lossy{
      .initial = "0", .step = [](const std::string& state, const HistoryEntry& call) -> Texts {
        if (call.name == "write") return {std::string(call.argument), state};
        return !call.end || call.result == state ? Texts{state} : Texts{};
      }};
  EXPECT_TRUE(check_history(parse_history(in_turn({":write 1", ":write 2", ":read 1"})), lossy));
  const History wavers = parse_history(in_turn({":write 1", ":read 0", ":read 1"}));
  EXPECT_EQ(check_history(wavers, lossy).verdict, Verdict::violated);
  lossy.key = [](const HistoryEntry& call) { return std::string(call.argument); };
  EXPECT_TRUE(check_history(wavers, lossy));
}

}  // namespace waitless::check_test
