#include "waitless/proofs/numbers/table_consensus.h"

#include <gtest/gtest.h>

#include <array>
#include <deque>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "waitless/consensus/multivalued.h"
#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"
#include "waitless/proofs/numbers/builtin.h"
#include "waitless/proofs/numbers/confirm.h"
#include "waitless/proofs/numbers/program_consensus.h"
#include "waitless/proofs/numbers/synthesize.h"
#include "waitless/proofs/numbers/testing/types.h"
#include "waitless/universal/textbook_wait_free.h"

namespace waitless::table_consensus_test {
namespace {

static_assert(Consensus<TableConsensus<std::string>> && BinaryConsensus<ProgramConsensus<>>);
static_assert(TableConsensus<int, SimulatedMemory>::progress == Progress::wait_free);

TeamRules rules_of(const std::string& name) {
  const TransitionTable type = builtin_type(name);
  return {type, consensus_number(type).teams.value()};
}

TEST(TableProtocols, PassTheChecker) {
  // Told by one read, by several, by the response alone, and by a read of part of the state.
  for (const char* name : {"sliding-window-3", "assign-2-of-3", "bounded-cas-3", "peek-queue"}) {
    const CheckedNumber checked = checked_number(builtin_type(name), {.max_threads = 4}, 3);
    ASSERT_TRUE(checked.number.teams && checked.check) << checked;
    EXPECT_TRUE(checked.check->holds() && checked.check->exhaustive) << checked;
  }
}

TEST(TableProtocols, OfRandomTypesPassTheChecker) {
  int checks = 0;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const CheckedNumber checked =
        checked_number(test::random_type(seed, true), {.max_threads = 4}, 3);
    if (!checked.check) continue;
    ++checks;
    ASSERT_TRUE(checked.check->holds()) << checked;
  }
  EXPECT_GT(checks, 20);
}

TEST(TableProtocols, RefuseTeamsThatDoNotDiscernAndTooManyThreads) {
  const TransitionTable type = builtin_type("test-and-set");
  EXPECT_THROW(TeamRules(type, {0, {{{0, 0}, {0}}}}), InputError);
  EXPECT_THROW(TeamRules(type, {0, {{{0}, {9}}}}), InputError);
  EXPECT_THROW(TeamRules(builtin_type("queue"), {0, {{{0}, {1}}}}), InputError);
  EXPECT_THROW(TableConsensus<int>(3, rules_of("test-and-set")), std::invalid_argument);
}

using Items = std::deque<int>;
constexpr auto enqueue = [](Items& items, int item) { items.push_back(item); };
constexpr auto dequeue = [](Items& items) {
  const int oldest = items.empty() ? -1 : items.front();
  if (!items.empty()) items.pop_front();
  return oldest;
};

template <MemoryPolicy Memory>
auto queue_from(const TeamRules& rules, std::size_t threads) {
  using Queue = TextbookWaitFree<Items, TableConsensus, Memory>;
  return Queue({}, {.max_threads = threads}, Replay::from_cursor,
               [rules](std::size_t count) { return typename Queue::Slot(count, rules); });
}

TEST(TableProtocols, DriveAQueueOnRealThreads) {
  constexpr int each = 100;
  auto queue = queue_from<NativeMemory>(rules_of("sliding-window-3"), 3);
  {
    std::array<std::jthread, 3> threads;
    int first = 0;
    for (std::jthread& thread : threads) {
      thread = std::jthread([&queue, first] {
        for (int i = 0; i < each; ++i) queue.update(enqueue, first + i);
      });
      first += each;
    }
  }
  std::array<int, 3> taken = {};
  for (int i = 0; i < 3 * each; ++i) {
    const int item = queue.update(dequeue);
    ASSERT_EQ(item % each, taken.at(static_cast<std::size_t>(item / each))++);
  }
  EXPECT_EQ(queue.update(dequeue), -1);
}

TEST(TableProtocols, DriveAQueueThatTheCheckerFindsLinearizable) {
  const TeamRules rules = rules_of("sliding-window-2");
  const Claim claim = claims::linearizable(
      [&](std::size_t threads) { return queue_from<SimulatedMemory>(rules, threads); },
      describe<Items>(mutator("enqueue", enqueue, values(1, 2)), mutator("dequeue", dequeue)));
  const Report report =
      check(claim, {.threads = 2, .calls = 1, .max_scenarios = 4, .effort = 50'000});
  EXPECT_TRUE(report) << report;
}

TEST(ProgramProtocols, PassTheCheckerUnlessChanged) {
  Program program = synthesize({builtin_type("queue")}).program.value();
  const Report report = check(protocol_claim(program));
  EXPECT_TRUE(report.holds() && report.exhaustive) << report;
  program.roots[1] = {program.roots[1][1], program.roots[1][0]};
  EXPECT_EQ(check(protocol_claim(program)).verdict, Verdict::violated);
}

TEST(ProgramProtocols, AgreeOnAnyValueAndCatchMisuse) {
  const auto program =
      std::make_shared<const Program>(synthesize({builtin_type("test-and-set")}).program.value());
  MultivaluedConsensus<std::string, ProgramConsensus<>> name(
      2, [&](std::size_t threads) { return ProgramConsensus<>(threads, program); });
  EXPECT_EQ(name.decide(Thread(1), "first"), "first");
  EXPECT_EQ(name.decide(Thread(0), "second"), "first");

  EXPECT_THROW(ProgramConsensus<>(3, program), std::invalid_argument);
  ProgramConsensus<> bit(2, program);
  EXPECT_TRUE(bit.decide(Thread(0), true));
  EXPECT_THROW(bit.decide(Thread(0), true), std::logic_error);
}

}  // namespace
}  // namespace waitless::table_consensus_test
