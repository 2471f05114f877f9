// The checks of numbers that have a least and a greatest value.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_RANGE_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_RANGE_H_

#include <cstddef>
#include <stdexcept>
#include <string>

#include "waitless/proofs/input_error.h"

namespace waitless::internal::numbers {

inline void require_range(const std::string& what, std::size_t value, std::size_t least,
                          std::size_t most) {
  if (value >= least && value <= most) return;
  throw InputError(what + " must be from " + std::to_string(least) + " to " + std::to_string(most) +
                   ", not " + std::to_string(value));
}

// Returns `threads`.
inline std::size_t require_served(std::size_t threads, std::size_t most) {
  if (threads >= 1 && threads <= most) return threads;
  throw std::invalid_argument("waitless: this protocol serves 1 to " + std::to_string(most) +
                              " threads, not " + std::to_string(threads));
}

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_RANGE_H_
