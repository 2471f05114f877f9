// The states that a plan can reach under sequential consistency, found breadth first. A state
// cannot be saved, so each is reached again by its moves.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_STATE_GRAPH_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_STATE_GRAPH_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "waitless/proofs/internal/search/runner.h"

namespace waitless::internal {

struct StateGraph {
  struct Edge {
    Move move;
    std::uint32_t target = 0;
    bool returned = false;
  };

  struct Node {
    std::uint32_t parent = no_index;
    Edge from_parent;
    LaneSet enabled = 0;
    std::vector<Edge> edges = {};
  };

  [[nodiscard]] std::vector<Edge> path_to(std::uint32_t node) const;

  std::vector<Node> nodes;
  Outcome outcome = Outcome::covered;  // Or over_effort, with more states than were allowed.
};

// `identify` hashes the runner's present state. `on_new_state` is called in each state that gets a
// node, in the order of the nodes.
struct StateObserver {
  std::function<std::uint64_t()> identify;
  std::function<void()> on_new_state = nullptr;
};

StateGraph explore_states(Runner& runner, const Plan& plan, const Rules& rules,
                          std::size_t max_states, const StateObserver& observer);

// Starts a run, and takes it to that node. If the code does otherwise, ends the run and says how.
std::optional<Outcome> go_to(Runner& runner, const Plan& plan, const Rules& rules,
                             const std::vector<StateGraph::Edge>& path);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_STATE_GRAPH_H_
