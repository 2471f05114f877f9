#include "waitless/proofs/valence.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "waitless/consensus/cas.h"
#include "waitless/proofs/testing/specimens.h"

namespace waitless::valence_test {
namespace {

using namespace test;
using State = ValenceGraph::State;

TEST(Valence, TheCriticalStateIsAtTheRace) {
  const ValenceGraph graph = valence(claims::consensus<GuessingConsensus>());
  EXPECT_TRUE(graph.states.front().is_bivalent());
  EXPECT_EQ(std::ranges::count_if(graph.states, &State::is_bivalent), 4);
  ASSERT_EQ(std::ranges::count(graph.states, true, &State::critical), 1);
  const State& critical = *std::ranges::find(graph.states, true, &State::critical);
  ASSERT_EQ(critical.moves.size(), 2U);
  for (const ValenceGraph::Move& move : critical.moves) {
    EXPECT_EQ(move.text, "taken.exchange(1) → 0");
    EXPECT_THAT(graph.states[move.target].decisions,
                testing::ElementsAre(graph.inputs[move.thread]));
  }
}

TEST(Valence, EqualInputsLeaveNothingToDecide) {
  const ValenceGraph graph =
      valence(claims::consensus<GuessingConsensus>(), {.inputs = {"2", "2"}});
  EXPECT_EQ(std::ranges::count_if(graph.states, &State::is_bivalent), 0);
}

TEST(Valence, SaysWhenAProtocolIsWrong) {
  std::ostringstream text;
  text << valence(claims::consensus<GuessingConsensus>(), {.threads = 3});
  EXPECT_THAT(text.str(), testing::HasSubstr("agreement fails"));
}

TEST(Valence, ACutGraphCallsNothingCritical) {
  const ValenceGraph graph = valence(claims::consensus<GuessingConsensus>(), {.max_states = 8});
  EXPECT_THAT(graph.stopped, testing::HasSubstr("more than 8"));
  EXPECT_EQ(std::ranges::count(graph.states, true, &State::critical), 0);
}

TEST(Valence, QuotesValuesForGraphviz) {
  const auto make = [](std::size_t threads) { return CasConsensus<std::string, Sim>(threads); };
  EXPECT_THAT(to_dot(valence(claims::consensus(make, {"a\"]", "b"}))),
              testing::HasSubstr(R"(\n\"a\\\"]\"-valent")"));
}

TEST(Valence, NeedsAProtocolAndItsInputs) {
  EXPECT_THROW(valence(claims::linearizable<RacyParity>(parity())), std::invalid_argument);
  EXPECT_THROW(valence(claims::consensus<GuessingConsensus>(), {.inputs = {"1"}}),
               std::invalid_argument);
}

}  // namespace
}  // namespace waitless::valence_test
