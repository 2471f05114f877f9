#include "waitless/proofs/valence.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/internal/names.h"
#include "waitless/proofs/internal/search/scenarios.h"
#include "waitless/proofs/internal/search/state_graph.h"
#include "waitless/proofs/internal/valence_outline.h"

namespace waitless {
namespace internal {
namespace {

Plan plan_for(const Definition& definition, const ValenceOptions& options) {
  if (definition.safety != Safety::consensus || definition.agreement > 1 ||
      definition.menu.empty()) {
    throw std::invalid_argument(
        "waitless: valence is about consensus protocols, and this is not one");
  }
  if (!options.inputs.empty() && options.inputs.size() != options.threads) {
    throw std::invalid_argument(absl::StrCat("waitless: ", options.threads,
                                             " threads need as many inputs, not ",
                                             options.inputs.size()));
  }
  for (const std::string& input : options.inputs) {
    if (std::ranges::count(definition.menu, input, &Item::proposal) != 0) continue;
    throw std::invalid_argument(
        absl::StrCat("waitless: ", input, " is not among this claim's proposals, which run from ",
                     definition.menu.front().proposal, " to ", definition.menu.back().proposal));
  }
  CheckOptions one{.scenarios = {{}}};
  for (std::size_t thread = 0; thread < std::min(options.threads, max_checked_threads + 1);
       ++thread) {
    const std::string& usual =
        definition.menu[thread % std::min<std::size_t>(definition.menu.size(), 2)].proposal;
    one.scenarios[0].threads.push_back(
        {"decide(" + (options.inputs.empty() ? usual : options.inputs[thread]) + ")"});
  }
  return choose_scenarios(definition, one).plans.front();
}

class Labeller {
 public:
  Labeller(const Definition& definition, const ValenceOptions& options)
      : plan_(plan_for(definition, options)),
        budget_(options.limits, [this] { return absl::StrCat(labels_.states.size(), " states"); }),
        runner_(definition, options.threads, effort_) {
    for (const Plan::Calls& calls : plan_.threads)
      labels_.inputs.push_back(definition.menu[calls.front()].proposal);
  }

  ValenceGraph run(std::size_t max_states) && {
    graph_ = explore_states(
        runner_, plan_, {.observes = true}, max_states,
        {[&] { return runner_.execution().fingerprint_of_views(); }, [&] { add_state(); }});
    if (graph_.outcome == Outcome::over_effort)
      labels_.stopped =
          absl::StrCat("there are more than ", max_states, " states, or they lie too deep");
    if (graph_.outcome == Outcome::found)
      labels_.stopped = "a run has a fault, which a check will show: " + runner_.finding().property;
    if (graph_.outcome == Outcome::stopped) labels_.stopped = budget_.reason();
    if (graph_.outcome == Outcome::irreproducible)
      labels_.stopped = "the code does not do the same when it is given the same schedule";
    spread_decisions();
    for (std::uint32_t node = 0; node < graph_.nodes.size(); ++node) add_moves(node);
    describe_ways_to_ends();
    return std::move(labels_);
  }

 private:
  void add_state() {
    std::set<std::string> decided;
    for (const Call& call : runner_.execution().calls()) decided.insert(call.result);
    labels_.states.emplace_back().decisions.assign(decided.begin(), decided.end());
  }

  // Each move lengthens one thread's view, so the graph is layered, and targets come after sources.
  void spread_decisions() {
    for (std::size_t node = graph_.nodes.size(); node-- > 0;) {
      std::vector<std::string>& decisions = labels_.states[node].decisions;
      std::set<std::string> reachable(decisions.begin(), decisions.end());
      for (const StateGraph::Edge& edge : graph_.nodes[node].edges) {
        reachable.insert(labels_.states[edge.target].decisions.begin(),
                         labels_.states[edge.target].decisions.end());
      }
      decisions.assign(reachable.begin(), reachable.end());
    }
  }

  void add_moves(std::uint32_t node) {
    ValenceGraph::State& state = labels_.states[node];
    const std::vector<StateGraph::Edge>& edges = graph_.nodes[node].edges;
    const auto settles = [&](const StateGraph::Edge& edge) {
      return !labels_.states[edge.target].is_bivalent();
    };
    state.critical = labels_.stopped.empty() && state.is_bivalent() && !edges.empty() &&
                     std::ranges::all_of(edges, settles);
    for (const StateGraph::Edge& edge : edges) {
      state.moves.push_back({.thread = edge.move.lane, .target = edge.target});
      constexpr std::size_t most_drawn = 2000;
      if (state.critical || (state.is_bivalent() && ++described_ <= most_drawn))
        describe(node, edge, state.moves.back());
    }
  }

  // However many states lie before them, a picture shows how the first few of these are reached.
  void describe_ways_to_ends() {
    std::size_t left = 100;
    for (std::uint32_t end = 0; end < graph_.nodes.size() && left > 0; ++end) {
      if (!is_last_bivalent(labels_.states[end])) continue;
      --left;
      for (std::uint32_t node = graph_.nodes[end].parent; node != no_index;
           node = graph_.nodes[node].parent) {
        std::vector<ValenceGraph::Move>& moves = labels_.states[node].moves;
        for (std::size_t i = 0; i < moves.size(); ++i) {
          if (moves[i].text.empty()) describe(node, graph_.nodes[node].edges[i], moves[i]);
        }
      }
    }
  }

  void describe(std::uint32_t node, const StateGraph::Edge& edge, ValenceGraph::Move& move) {
    Execution& execution = runner_.execution();
    const auto failure = go_to(runner_, plan_, {.traces = true}, graph_.path_to(node));
    if (failure || runner_.enabled() == 0) return;
    const std::size_t before = execution.machine().rows().size();
    runner_.step(edge.move);
    const std::vector<Row>& rows = execution.machine().rows();
    const auto row = std::ranges::find(rows.begin() + static_cast<std::ptrdiff_t>(before),
                                       rows.end(), Event::Kind::step, &Row::kind);
    if (row == rows.end()) return;
    if (row->variable != no_index) move.variable = name_of(row->variable);
    move.text = move.variable + row->text;
  }

  // A name must not depend on which of its namesakes one path happens to touch.
  std::string name_of(std::uint32_t variable) {
    std::string name = names_.of_variables(runner_.execution(), std::nullopt)[variable];
    name = name.substr(0, name.find('#'));
    std::vector<Address>& namesakes = addresses_[name];
    const Address address = runner_.execution().machine().variables().all()[variable].address;
    if (std::ranges::count(namesakes, address) == 0) namesakes.push_back(address);
    const auto rank = std::ranges::find(namesakes, address) - namesakes.begin();
    return rank == 0 ? name : absl::StrCat(name, "#", rank + 1);
  }

  const Plan plan_;
  ValenceGraph labels_;
  Budget budget_;
  Effort effort_{budget_};
  Runner runner_;
  StateGraph graph_;
  Names names_;
  std::map<std::string, std::vector<Address>> addresses_;
  std::size_t described_ = 0;
};

}  // namespace
}  // namespace internal

ValenceGraph valence(const Claim& claim, const ValenceOptions& options) {
  return internal::Labeller(claim.definition(), options).run(options.max_states);
}

}  // namespace waitless
