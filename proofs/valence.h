// Labels the states of a consensus protocol by what may still be decided from them (Herlihy,
// Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., section 5.1.1).
//
//   const waitless::ValenceGraph graph = waitless::valence(claim, {.threads = 2});
//
// Memory is sequentially consistent here. Two states are one if the shared variables are equal and
// each thread has seen the same values.

#ifndef WAITLESS_PROOFS_VALENCE_H_
#define WAITLESS_PROOFS_VALENCE_H_

#include <cstddef>
#include <iosfwd>
#include <string>
#include <vector>

#include "waitless/proofs/claim.h"
#include "waitless/proofs/limits.h"

namespace waitless {

struct ValenceOptions {
  std::size_t threads = 2;
  // Each thread's proposal, as text. By default, the first two in turn.
  std::vector<std::string> inputs = {};
  std::size_t max_states = 200'000;
  Limits limits = {};
};

struct ValenceGraph {
  struct Move {
    std::size_t thread = 0;
    std::size_t target = 0;
    // For a move from a bivalent state: the variable, and the step as a trace shows it.
    std::string variable = {};
    std::string text = {};
  };

  struct State {
    [[nodiscard]] bool is_bivalent() const { return decisions.size() > 1; }

    std::vector<std::string> decisions;  // That can be reached from here.
    bool critical = false;               // Bivalent, and every move makes it univalent.
    std::vector<Move> moves;
  };

  std::vector<std::string> inputs;
  std::vector<State> states;  // The first is the initial one.
  // Why states are missing. Then no state is called critical, and decisions may be missing too.
  std::string stopped;
};

// Throws std::invalid_argument if the claim is not one of consensus, or the options do not fit it.
ValenceGraph valence(const Claim& claim, const ValenceOptions& options = {});

// The counts, and the moves pending in the critical states.
std::ostream& operator<<(std::ostream& out, const ValenceGraph& graph);

// For Graphviz: up to 300 states, leaving out whatever follows a univalent one.
std::string to_dot(const ValenceGraph& graph);

}  // namespace waitless

#endif  // WAITLESS_PROOFS_VALENCE_H_
