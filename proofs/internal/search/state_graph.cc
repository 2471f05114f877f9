#include "waitless/proofs/internal/search/state_graph.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "waitless/proofs/internal/search/retrace.h"

namespace waitless::internal {
namespace {

class Explorer {
 public:
  Explorer(Runner& runner, const Plan& plan, const Rules& rules, const StateObserver& observer)
      : runner_(runner), plan_(plan), rules_(rules), observer_(observer) {}

  StateGraph run(std::size_t max_states) && {
    const std::uint64_t first_step = runner_.steps();
    go_to(runner_, plan_, rules_, {});
    graph_.outcome = runner_.leave();
    intern(no_index, {});
    for (std::uint32_t node = 0; node < graph_.nodes.size() && graph_.outcome == Outcome::covered;
         ++node) {
      // States that lie deep are dear to reach, so they count for more.
      const bool is_too_much =
          graph_.nodes.size() > max_states || (runner_.steps() - first_step) / 400 > max_states;
      graph_.outcome = is_too_much ? Outcome::over_effort : expand(node);
    }
    runner_.effort().states += graph_.nodes.size();
    return std::move(graph_);
  }

 private:
  std::uint32_t intern(std::uint32_t parent, StateGraph::Edge edge) {
    const auto [entry, is_new] = numbers_.try_emplace(observer_.identify(), graph_.nodes.size());
    edge.target = entry->second;
    if (is_new) {
      graph_.nodes.push_back({parent, edge, runner_.enabled()});
      if (observer_.on_new_state) observer_.on_new_state();
    }
    return edge.target;
  }

  Outcome expand(std::uint32_t node) {
    const std::vector<StateGraph::Edge> path = graph_.path_to(node);
    for (LaneSet rest = graph_.nodes[node].enabled; rest != 0; rest &= rest - 1) {
      moves_.assign(1, {{first_of(rest)}});
      for (std::size_t tried = 0; tried < moves_.size(); ++tried) {
        if (const auto failure = go_to(runner_, plan_, rules_, path)) return *failure;
        if (!has(runner_.enabled(), first_of(rest))) return leave_diverged(runner_);
        if (tried == 0) runner_.execution().list_moves(first_of(rest), moves_);
        StateGraph::Edge edge{.move = moves_[tried].move};
        edge.returned = runner_.step(edge.move).returned;
        if (const Outcome outcome = runner_.leave(); outcome != Outcome::covered) return outcome;
        edge.target = intern(node, edge);
        graph_.nodes[node].edges.push_back(edge);
      }
    }
    return Outcome::covered;
  }

  Runner& runner_;
  const Plan& plan_;
  const Rules& rules_;
  const StateObserver& observer_;
  StateGraph graph_;
  absl::flat_hash_map<std::uint64_t, std::uint32_t> numbers_;
  std::vector<Alternative> moves_;
};

}  // namespace

std::vector<StateGraph::Edge> StateGraph::path_to(std::uint32_t node) const {
  std::vector<Edge> path;
  for (; nodes[node].parent != no_index; node = nodes[node].parent)
    path.push_back(nodes[node].from_parent);
  std::ranges::reverse(path);
  return path;
}

std::optional<Outcome> go_to(Runner& runner, const Plan& plan, const Rules& rules,
                             const std::vector<StateGraph::Edge>& path) {
  runner.start(plan, rules, Waiting::spins);
  return retrace(
      runner, path.size(), [&](std::uint32_t index) { return path[index].move.lane; },
      [&](std::uint32_t index) {
        return runner.step(path[index].move).returned == path[index].returned;
      });
}

StateGraph explore_states(Runner& runner, const Plan& plan, const Rules& rules,
                          std::size_t max_states, const StateObserver& observer) {
  return Explorer(runner, plan, rules, observer).run(max_states);
}

}  // namespace waitless::internal
