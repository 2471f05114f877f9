// What each preset of `waitless bench` measures, where no flag says otherwise.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_PRESETS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_PRESETS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "waitless/experiments/benchmarks/plan/request.h"

namespace waitless::internal::bench {

struct Preset {
  std::vector<std::string> experiments;
  std::vector<Grid> grids;
  Grid stall;
  Grid deadline;  // The writer's cells.
  std::vector<std::size_t> periods_ms;
  std::vector<std::size_t> (*bursts)(std::size_t period_ms);
  std::size_t repeats, warm_up_ms, duration_ms, stall_ms;
};

const std::vector<std::string>& preset_names();
Preset preset_named(const std::string& name);

// Sleeping takes time, so at longer periods only those run that a target names.
std::vector<std::string> deadline_subjects(std::size_t period_ms, bool updates);

Grid memory_grid();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_PRESETS_H_
