// One run of one subject in one cell.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_TRIAL_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_TRIAL_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

struct Timing {
  Nanoseconds warm_up{};
  Nanoseconds duration{};
  Nanoseconds stall{};  // Each third of the stall experiment.
};

std::size_t usable_core_count();

// A warm-up; then calls back to back; then, given a rate for all threads together, calls that come
// due at random at that rate, for half as long. Fills in the figures that need no other subject.
// Like the next, it throws if the subject ends in a state that its results do not explain.
lab::Result run_trial(const Subject& subject, const Workload& workload, const Cell& cell,
                      const Timing& timing, lab::Figure rate);

// With no rate it fills in the throughput, and with one the latency.
lab::Stall run_stall(const Subject& subject, const Workload& workload, const Cell& cell,
                     const Timing& timing, lab::Figure rate);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_TRIAL_H_
