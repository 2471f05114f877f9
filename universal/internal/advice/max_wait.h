// Checks the option max_wait.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_MAX_WAIT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_MAX_WAIT_H_

#include <chrono>
#include <stdexcept>
#include <string>

namespace waitless::internal {

inline std::chrono::nanoseconds checked_max_wait(std::chrono::nanoseconds max_wait) {
  if (max_wait < std::chrono::nanoseconds::zero()) {
    throw std::invalid_argument("waitless: max_wait must be zero or more, not " +
                                std::to_string(max_wait.count()) + " ns");
  }
  return max_wait;
}

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_MAX_WAIT_H_
