// The Budget of a search that goes through several stages, each with its own progress line.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_WATCH_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_WATCH_H_

#include <cstddef>
#include <mutex>
#include <string>
#include <utility>

#include "waitless/proofs/internal/budget.h"
#include "waitless/proofs/limits.h"

namespace waitless::internal::numbers {

class Watch {
 public:
  explicit Watch(Limits limits)
      : budget_(std::move(limits), [this] {
          const std::scoped_lock lock(mutex_);
          return line_;
        }) {}

  void report(std::string line) {
    const std::scoped_lock lock(mutex_);
    line_ = std::move(line);
  }

  Budget& budget() { return budget_; }

 private:
  std::mutex mutex_;
  std::string line_;
  Budget budget_;
};

// One thread's way to ask a Budget often, and cheaply.
class Meter {
 public:
  explicit Meter(Budget& budget) : budget_(budget) {}

  // Counts `work` table look-ups or so. Once true, it stays true.
  bool spend(std::size_t work) {
    work_ += work;
    if (work_ >= period) {
      work_ = 0;
      spent_ = budget_.is_spent();
    }
    return spent_;
  }

  [[nodiscard]] bool is_spent() const { return spent_; }

 private:
  static constexpr std::size_t period = 4096;

  Budget& budget_;
  std::size_t work_ = period;
  bool spent_ = false;
};

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_WATCH_H_
