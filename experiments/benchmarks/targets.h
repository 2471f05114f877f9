// The figures that WaitFree must reach, and the subjects they speak of.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_TARGETS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_TARGETS_H_

#include <array>
#include <optional>
#include <string_view>

#include "waitless/experiments/benchmarks/cell.h"

namespace waitless::bench {

inline constexpr std::string_view mutex_subject = "std::mutex";
inline constexpr std::string_view ceiling_subject = "ceiling";
inline constexpr std::string_view wait_free_subject = "WaitFree";

// The least share of the ceiling's throughput, in the cells that have one.
constexpr std::optional<double> ceiling_share_target(const Cell& cell) {
  if (cell.workload != Workload::counter) {
    return cell.update_percent == 0 ? 0.80 : 0.35;
  }
  return cell.update_percent == 100 ? std::optional(0.15) : std::nullopt;
}

// The least that the slowest thread gets, as a fraction of an even share.
inline constexpr double slowest_share_target = 0.25;

// WaitFree at three values of max_threads. The cost of a call must not depend on it; the limit on
// the cost relative to the first leaves room for noise, and none for a scan of the threads.
inline constexpr std::array<std::string_view, 3> max_threads_subjects = {
    "max_threads=2", "max_threads=128", "max_threads=4096"};
inline constexpr double max_threads_cost_limit = 1.25;

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_TARGETS_H_
