#include "waitless/proofs/internal/valence_outline.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

namespace waitless::internal {
namespace {

ValenceOutline outline_of_first_states(const ValenceGraph& graph) {
  ValenceOutline outline;
  for (std::size_t number = 0;
       number < graph.states.size() && outline.states.size() < ValenceOutline::most_drawn_whole;
       ++number) {
    if (graph.states[number].is_bivalent()) outline.states.insert(number);
  }
  for (const std::size_t number : outline.states) {
    if (is_last_bivalent(graph.states[number])) ++outline.ends;
    for (const ValenceGraph::Move& move : graph.states[number].moves) {
      if (outline.states.contains(move.target)) outline.ways.push_back({number, {&move}});
    }
  }
  return outline;
}

std::set<std::size_t> unlike_ends(const ValenceGraph& graph) {
  std::set<std::size_t> ends;
  std::set<std::vector<std::string>> kinds;
  for (std::size_t number = 0;
       number < graph.states.size() && ends.size() < ValenceOutline::most_ends; ++number) {
    const ValenceGraph::State& state = graph.states[number];
    if (!is_last_bivalent(state)) continue;
    std::vector<std::string> kind = state.decisions;
    for (const ValenceGraph::Move& move : state.moves) kind.push_back(move.text);
    if (kinds.insert(std::move(kind)).second) ends.insert(number);
  }
  return ends;
}

}  // namespace

ValenceOutline outline_of(const ValenceGraph& graph) {
  const std::set<std::size_t> ends = unlike_ends(graph);
  const auto bivalent = std::ranges::count_if(graph.states, &ValenceGraph::State::is_bivalent);
  if (ends.empty() || std::cmp_less_equal(bivalent, ValenceOutline::most_drawn_whole))
    return outline_of_first_states(graph);

  // The states are numbered breadth first, so the first move into one ends a shortest way to it.
  std::map<std::size_t, std::pair<std::size_t, const ValenceGraph::Move*>> came;
  for (std::size_t number = 0; number < *ends.rbegin(); ++number) {
    for (const ValenceGraph::Move& move : graph.states[number].moves)
      came.try_emplace(move.target, number, &move);
  }
  ValenceOutline outline{.states = ends, .ways = {}, .ends = ends.size()};
  outline.states.insert(0);
  std::set<std::size_t> passed = {0};
  for (std::size_t number : ends) {
    while (passed.insert(number).second) number = came.at(number).first;
    outline.states.insert(number);
  }
  for (const std::size_t end : outline.states) {
    if (end == 0) continue;
    ValenceOutline::Way way{end, {}};
    do {
      const auto [before, move] = came.at(way.from);
      way.from = before;
      way.moves.push_back(move);
    } while (!outline.states.contains(way.from));
    std::ranges::reverse(way.moves);
    outline.ways.push_back(std::move(way));
  }
  return outline;
}

}  // namespace waitless::internal
