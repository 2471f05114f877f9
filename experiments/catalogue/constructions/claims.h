// The class that the constructions' entries wrap.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_CONSTRUCTIONS_CLAIMS_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_CONSTRUCTIONS_CLAIMS_H_

#include <cstddef>

#include "waitless/objects/description.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue {

// Each result shows the whole order so far.
inline auto order_in_digits() {
  return describe<long>(
      mutator(
          "append",
          [](long& number, int digit) { return number = ((number * 10) + digit) % 1'000'000'007; },
          values(1, 2)),
      observer("get", [](long number) { return number; }));
}

template <Construction Object, Progress progress = Object::progress>
Claim construction_claim() {
  const auto make = [](std::size_t threads) { return Object(0, {.max_threads = threads}); };
  return claims::linearizable(make, order_in_digits()).with(progress);
}

}  // namespace waitless::catalogue

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_CONSTRUCTIONS_CLAIMS_H_
