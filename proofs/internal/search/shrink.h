// Makes a counterexample smaller, in a bounded number of steps: fewer calls, then fewer turns.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_SHRINK_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_SHRINK_H_

#include "waitless/proofs/internal/search/runner.h"

namespace waitless::internal {

// The result violates the same property.
Finding shrink(Runner& runner, Finding finding, const Rules& rules);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_SHRINK_H_
