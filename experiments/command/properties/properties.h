// Measures Purcell's four properties of a scalable object (Scaling Mount Concurrency, 2.4) from the
// footprints of its calls under the checker. A "no" has a witness. A "yes" covers only the runs
// that docs/baselines.md lists.

#ifndef WAITLESS_EXPERIMENTS_PROPERTIES_PROPERTIES_H_
#define WAITLESS_EXPERIMENTS_PROPERTIES_PROPERTIES_H_

#include <cstdint>
#include <string>
#include <string_view>
#include "waitless/proofs/claim.h"

namespace waitless::properties {

enum class Answer : std::uint8_t {
  yes,
  reasonably,  // But for a counter that never repeats (Purcell 5.1), or a thread's first call.
  no,
  untested,  // The entry has no calls that could tell.
};

std::string_view name_of(Answer answer);

struct Finding {
  Answer answer = Answer::yes;
  std::string evidence = {};  // For any answer but yes.
};

// Two calls that change nothing, on two threads, write nothing that the other touches.
Finding read_parallel(const Claim& claim);

// Nor do two calls about unrelated keys.
Finding disjoint_access_parallel(const Claim& claim);

// Calls touch no more variables in an object that was made for more threads.
Finding population_oblivious(const Claim& claim);

// Storage stays bounded while the logical state goes round, wherever another thread has stalled.
Finding garbage_free(const Claim& claim);

}  // namespace waitless::properties

#endif  // WAITLESS_EXPERIMENTS_PROPERTIES_PROPERTIES_H_
