// Looks among the reachable states for a cycle that the claimed progress condition forbids.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_CYCLES_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_CYCLES_H_

#include <cstddef>

#include "waitless/proofs/internal/search/runner.h"

namespace waitless::internal {

// Gives covered only if it saw every state, and over_effort if there were too many.
Outcome search_for_cycles(Runner& runner, const Plan& plan, Rules rules, std::size_t max_states);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_CYCLES_H_
