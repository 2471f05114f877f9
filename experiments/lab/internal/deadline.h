// The deadline experiment: one thread updates without rest, and another sleeps and wakes to call.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_DEADLINE_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_DEADLINE_H_

#include <cstddef>
#include <optional>

#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

// What the sleeping thread does.
struct Sleeper {
  bool updates = false;
  std::size_t period_ms = 1;
  std::size_t burst = 1;  // Calls at each wake-up.
  // How many wake-ups are timed. By default those of a second, but from 5 to 250.
  std::optional<std::size_t> wake_ups = std::nullopt;

  [[nodiscard]] std::size_t timed_wake_ups() const;
  friend bool operator==(const Sleeper&, const Sleeper&) = default;
};

// Throws InputError for what is past a limit.
void validate(const Sleeper& sleeper);

// The record of a run, without its figures. The cell is the writer's.
lab::Deadline blank_deadline(const Subject& subject, const Cell& cell, const Sleeper& sleeper);

// Throws if the subject ends in a state that its results do not explain.
lab::Deadline run_deadline(const Subject& subject, const Workload& workload, const Cell& cell,
                           Nanoseconds warm_up, const Sleeper& sleeper);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_DEADLINE_H_
