#include "waitless/proofs/valence.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>
#include <sstream>
#include <stdexcept>

#include "waitless/consensus/cas.h"
#include "waitless/proofs/internal/valence_picture.h"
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

TEST(Valence, ThePictureFoldsUnivalentStatesAndKeepsTextAsText) {
  const auto make = [](std::size_t threads) { return CasConsensus<std::string, Sim>(threads); };
  const ValenceGraph graph = valence(claims::consensus(make, {"<i>", "b"}), {.threads = 3});
  const std::string dot = internal::draw_outline(graph, internal::outline_of(graph));
  EXPECT_THAT(dot, testing::HasSubstr("&lt;i&gt;&quot;-valent</b><br/>8 states"));
  EXPECT_THAT(dot, testing::HasSubstr("<b>T0, T2</b>"));
  EXPECT_THAT(dot, testing::Not(testing::HasSubstr("<i>")));
}

// Bivalent states, numbered breadth first, of which some have no moves.
ValenceGraph random_graph(unsigned seed) {
  std::mt19937 random(seed);
  ValenceGraph graph;
  graph.states.resize(1);
  for (std::size_t number = 0; number < graph.states.size(); ++number) {
    graph.states[number].decisions = {"1", to_text(2 + (random() % 3))};
    for (std::size_t left = number < seed % 40 ? 1 + (random() % 3) : 0; left > 0; --left) {
      const bool is_new = number + 1 == graph.states.size() || random() % 2 == 0;
      if (is_new) graph.states.emplace_back();
      graph.states[number].moves.push_back({.thread = left, .target = graph.states.size() - 1});
    }
  }
  return graph;
}

TEST(Valence, AnOutlineIsSmallAndMadeOfRealRuns) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const ValenceGraph graph = random_graph(seed);
    const internal::ValenceOutline outline = internal::outline_of(graph);
    EXPECT_LE(outline.states.size(), internal::ValenceOutline::most_drawn_whole);
    EXPECT_GT(outline.ends, 0U);
    std::set<std::size_t> reached = {0};
    for (const internal::ValenceOutline::Way& way : outline.ways) {
      ASSERT_TRUE(reached.contains(way.from)) << seed;
      std::size_t at = way.from;
      for (const ValenceGraph::Move* move : way.moves) {
        const auto is_it = [&](const ValenceGraph::Move& each) { return &each == move; };
        ASSERT_TRUE(std::ranges::any_of(graph.states[at].moves, is_it)) << seed;
        at = move->target;
      }
      reached.insert(at);
    }
    EXPECT_EQ(reached, outline.states) << seed;
  }
}

TEST(Valence, NeedsAProtocolAndItsInputs) {
  EXPECT_THROW(valence(claims::linearizable<RacyParity>(parity())), std::invalid_argument);
  EXPECT_THROW(valence(claims::consensus<GuessingConsensus>(), {.inputs = {"1"}}),
               std::invalid_argument);
}

}  // namespace
}  // namespace waitless::valence_test
