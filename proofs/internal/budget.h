// Holds a search to its Limits. All its threads share one.

#ifndef WAITLESS_PROOFS_INTERNAL_BUDGET_H_
#define WAITLESS_PROOFS_INTERNAL_BUDGET_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <mutex>
#include <string>

#include "waitless/proofs/limits.h"

namespace waitless::internal {

class Budget {
 public:
  // `status` writes the progress line. Throws std::invalid_argument for limits that make no sense.
  explicit Budget(Limits limits, std::function<std::string()> status = nullptr);

  // Whether the search must stop. It reads the clock, so ask about once in 10 microseconds of work.
  bool is_spent();

  // Ends the search for a reason of the caller's. The first reason stands.
  void stop(const std::string& reason);

  // Why the search was cut short; empty if it was not.
  [[nodiscard]] std::string reason() const;
  [[nodiscard]] std::chrono::duration<double> elapsed() const;
  [[nodiscard]] const Limits& limits() const { return limits_; }

 private:
  using Clock = std::chrono::steady_clock;

  void look_around(Clock::time_point now);

  const Limits limits_;
  const std::function<std::string()> status_;
  const Clock::time_point start_ = Clock::now();
  std::atomic<std::size_t> least_resident_;
  std::atomic<bool> spent_{false};
  std::atomic<Clock::time_point> next_look_{start_ + std::chrono::milliseconds(1)};
  mutable std::mutex mutex_;
  Clock::time_point last_status_ = start_;
  std::string reason_;
};

// Runs work(0) to work(jobs - 1) at once, the first on this thread, and rethrows an exception of
// theirs.
void run_jobs(std::size_t jobs, const std::function<void(std::size_t)>& work);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_BUDGET_H_
