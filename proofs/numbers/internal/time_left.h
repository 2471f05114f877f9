// Lets one time limit cover several searches in a row.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_TIME_LEFT_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_TIME_LEFT_H_

#include <algorithm>
#include <chrono>
#include <utility>

#include "waitless/proofs/limits.h"

namespace waitless::internal::numbers {

class TimeLeft {
 public:
  explicit TimeLeft(Limits limits) : limits_(std::move(limits)) {}

  // The limits, less the time since this was made, to a hundredth of a second.
  [[nodiscard]] Limits limits() const {
    using Hundredths = std::chrono::duration<long, std::centi>;
    Limits rest = limits_;
    const auto spent = std::chrono::floor<Hundredths>(std::chrono::steady_clock::now() - start_);
    if (rest.time) rest.time = std::max<std::chrono::duration<double>>(*rest.time - spent, {});
    return rest;
  }

 private:
  Limits limits_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_TIME_LEFT_H_
