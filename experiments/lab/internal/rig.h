// A subject, its threads and their timeline: what the kinds of trial have in common.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_RIG_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_RIG_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "waitless/experiments/lab/internal/histogram.h"
#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/experiments/lab/internal/timeline.h"

namespace waitless::internal::bench {

// What one thread did.
struct alignas(padding_bytes) Worker {
  struct InPhase {
    std::uint64_t calls = 0;
    std::uint64_t updates = 0;
    Counts counts;
    Nanoseconds worst{};  // Of the paced calls that came due in it.
  };

  CallStream stream;
  std::vector<InPhase> phases;
  Histogram latency = {};  // From when a call was due.
  Histogram service = {};  // From when it began.
};

class Rig {
 public:
  static constexpr std::size_t warm_phases = 4;

  // The warm-up is lengthened by the time that a few copies of the state take, and is followed by
  // phases of the given lengths. Spare threads come after the cell's, and only update. The
  // subject's idle threads come last: they call before the warm-up, and then sleep.
  Rig(const Subject& subject, const Workload& workload, const Cell& cell, Nanoseconds warm_up,
      const std::vector<Nanoseconds>& lengths, std::size_t spare_threads);

  // Runs `work` on each thread but the idle ones, and checks the final state.
  void run(const Timeline::Task& work);

  // Calls back to back until the phase `until`.
  void hammer(std::size_t thread, std::size_t until);
  // Calls at the times of a Poisson process in the phases [from, until), and replaces the thread's
  // histograms. A call that is late waits for no schedule to be redrawn, and its wait counts: so no
  // stall is omitted. A call that outlasts the phases counts in full.
  void pace(std::size_t thread, double total_rate, std::size_t from, std::size_t until);

  [[nodiscard]] Worker::InPhase total_in(std::size_t phase) const;
  [[nodiscard]] Tally tally() const;
  [[nodiscard]] double peak_bytes() const { return peak_bytes_; }
  [[nodiscard]] const std::vector<std::size_t>& cores() const { return cores_; }
  Timeline& timeline() { return timeline_; }
  Instance& instance() { return *instance_; }
  std::vector<Worker>& workers() { return workers_; }

 private:
  [[nodiscard]] std::uint64_t limit_in(std::size_t phase) const;

  Timeline timeline_;
  const Subject& subject_;
  const Workload& workload_;
  Cell cell_;
  std::size_t active_;              // The threads after these are the idle ones.
  std::vector<std::size_t> cores_;  // A thread that has moved to one would see no other.
  Shaping shaping_;
  Shaping shaping_without_work_;
  std::vector<Worker> workers_;
  double bytes_before_ = 0;
  double peak_bytes_ = 0;
  std::unique_ptr<Instance> instance_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_RIG_H_
