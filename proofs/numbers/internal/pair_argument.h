// An upper bound for any type, from two threads of a critical state.
//
// A critical state has a 0-valent move p and a 1-valent move q, on one object. Compare p or pq with
// q or qp. A thread that has seen no difference, run alone, must get a response from this object
// that differs between the two, or it would decide the same in both. Stop it there, and run the
// next. So if at most d calls of any sequence can respond differently, d + 1 such threads are a
// contradiction.
//
// With d = 0 this is the commute-or-overwrite argument, and with d = 2 the proof for queues
// (Herlihy, Wait-Free Synchronization, TOPLAS 13(1), 1991).

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_PAIR_ARGUMENT_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_PAIR_ARGUMENT_H_

#include <cstddef>
#include <optional>

#include "waitless/proofs/numbers/evidence.h"
#include "waitless/proofs/numbers/internal/reduced.h"
#include "waitless/proofs/numbers/internal/watch.h"

namespace waitless::internal::numbers {

struct PairArgument {
  std::size_t upper = 1;
  std::size_t sightings = 0;  // The largest d that a case needs.
  Refutation refutation;
};

// Nothing if the argument gives no bound below max_threads, or the budget ran out. For a type with
// too many pairs of states, only d = 0 is tried.
std::optional<PairArgument> argue_from_pairs(const Reduced& type, std::size_t max_threads,
                                             std::size_t max_cases, Watch& watch);

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_PAIR_ARGUMENT_H_
