// The class that the constructions' entries wrap, and their bounds for tests.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_CONSTRUCTIONS_CLAIMS_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_CONSTRUCTIONS_CLAIMS_H_

#include <cstddef>

#include "waitless/objects/description.h"
#include "waitless/proofs/check_options.h"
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

// Bounds for Entry::quick: random schedules only, that many for each scenario. Where progress is
// claimed, one in `parts` of the scenarios and of the adversaries is enough.
inline CheckOptions sampled(CheckOptions options, std::size_t samples, std::size_t parts = 1) {
  options.search = Search::random;
  options.samples = samples;
  options.shard = {.index = 1, .count = parts};
  return options;
}

template <Construction Object, Progress progress = Object::progress>
Claim construction_claim() {
  const auto make = [](std::size_t threads) { return Object(0, {.max_threads = threads}); };
  return claims::linearizable(make, order_in_digits()).with(progress);
}

}  // namespace waitless::catalogue

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_CONSTRUCTIONS_CLAIMS_H_
