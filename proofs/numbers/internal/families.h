// How each built-in type is made.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_FAMILIES_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_FAMILIES_H_

#include <cstddef>
#include <string>
#include <vector>

#include "waitless/proofs/numbers/table.h"

namespace waitless::internal::numbers {

struct Family {
  // A type that the hierarchy shows.
  struct Sample {
    const char* name;
    // Past this, the search would take more than a moment. 0: no such limit.
    std::size_t max_threads = 0;
  };

  const char* pattern;
  // `sizes` has a number for each capital in the pattern.
  TransitionTable (*make)(const std::string& name, const std::vector<std::size_t>& sizes);
  std::vector<Sample> samples = {};  // Empty: the pattern itself.
};

const std::vector<Family>& families();

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_FAMILIES_H_
