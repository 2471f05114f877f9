// Chooses the part of a valence graph that is worth drawing.

#ifndef WAITLESS_PROOFS_INTERNAL_VALENCE_OUTLINE_H_
#define WAITLESS_PROOFS_INTERNAL_VALENCE_OUTLINE_H_

#include <cstddef>
#include <set>
#include <vector>

#include "waitless/proofs/valence.h"

namespace waitless::internal {

// A run has ended here, with two decisions.
inline bool disagrees(const ValenceGraph::State& state) {
  return state.is_bivalent() && state.moves.empty();
}

// No move keeps it bivalent.
inline bool is_last_bivalent(const ValenceGraph::State& state) {
  return state.critical || disagrees(state);
}

struct ValenceOutline {
  static constexpr std::size_t most_drawn_whole = 12;
  static constexpr std::size_t most_ends = 3;

  // Moves, one after another, from a state of the outline to the next.
  struct Way {
    std::size_t from;
    std::vector<const ValenceGraph::Move*> moves;
  };

  std::set<std::size_t> states;  // All are bivalent.
  std::vector<Way> ways;
  std::size_t ends = 0;  // How many of the states are the last bivalent ones of a run.
};

// If the bivalent states are few, all of them. Otherwise a shortest way to each of a few last
// bivalent states that differ in their moves, with the states at which those ways part. If there is
// no such state, as in a graph that was cut short, the first few. It points into `graph`.
ValenceOutline outline_of(const ValenceGraph& graph);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_VALENCE_OUTLINE_H_
