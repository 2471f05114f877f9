// waitless valence

#include "waitless/proofs/valence.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/command/command.h"
#include "waitless/experiments/command/valence_page.h"

namespace waitless::command {
namespace {

Json json_of_graph(const std::string& name, const ValenceGraph& graph) {
  Json critical = Json::array();
  for (const ValenceGraph::State& state : graph.states) {
    if (!state.critical) continue;
    Json moves = Json::array();
    for (const ValenceGraph::Move& move : state.moves) {
      moves.push_back({{"thread", move.thread},
                       {"variable", move.variable},
                       {"step", move.text},
                       {"decides", graph.states[move.target].decisions}});
    }
    critical.push_back({{"state", &state - graph.states.data()}, {"moves", moves}});
  }
  return {{"name", name},
          {"inputs", graph.inputs},
          {"stopped", graph.stopped.empty() ? Json() : Json(graph.stopped)},
          {"states", graph.states.size()},
          {"bivalent", std::ranges::count_if(graph.states, &ValenceGraph::State::is_bivalent)},
          {"critical", critical.size()},
          {"critical_states", critical}};
}

class Valence final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {.name = "valence",
            .summary = "Label a protocol's states bivalent, univalent or critical",
            .rank = 30,
            .draws = true,
            .searches = true};
  }

  std::vector<Flag> flags() override {
    return {{"NAME", &name_, "A consensus entry of `waitless list`", true},
            {"--threads", &threads_,
             "Threads; by default, as many as inputs, or the entry's, at most 3"},
            {"--inputs", &options_.inputs, "Each thread's proposal, such as 1,2,2"},
            {"--max-states", &options_.max_states, "Give up past this many states"},
            {"--dot", &dot_file_, "Write the graph, not folded, to this file, for Graphviz"}};
  }

  Exit run(Output& output) override {
    const catalogue::Entry& entry = catalogue::find(name_);
    if (dot_file_) require_writable(*dot_file_);
    options_.threads =
        threads_.value_or(options_.inputs.empty() ? std::min<std::size_t>(entry.options.threads, 3)
                                                  : options_.inputs.size());
    options_.limits = output.limits();
    const ValenceGraph graph = valence(entry.claim(), options_);
    std::ostringstream text;
    text << graph;
    output.print(text.str(), json_of_graph(name_, graph));
    if (dot_file_) write_file(*dot_file_, to_dot(graph));
    if (output.wants_page()) output.write_page(valence_page(name_, graph, text.str()));
    return graph.stopped.empty() ? Exit::done : Exit::inconclusive;
  }

 private:
  std::string name_;
  std::optional<std::size_t> threads_;
  std::optional<std::string> dot_file_;
  ValenceOptions options_;
};

const Registration<Valence> valence_verb;

}  // namespace
}  // namespace waitless::command
