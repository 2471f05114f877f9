#include "waitless/experiments/benchmarks/plan/presets.h"

#include <algorithm>

namespace waitless::internal::bench {
namespace {

using Words = std::vector<std::string>;
using Numbers = std::vector<std::size_t>;

// The application workloads, each at its own size.
std::vector<Grid> application_grids(const Words& subjects, const Numbers& threads,
                                    const Numbers& work) {
  return {{subjects, {"string-map"}, {20'000}, {10, 100}, threads, {}, work},
          {subjects, {"timers"}, {50'000}, {10, 100}, threads, {}, work},
          {subjects, {"order-book"}, {10'000}, {10, 100}, threads, {}, work}};
}

Preset overview() {
  const std::size_t cores = std::min(usable_core_count(), most_threads);
  const Words usual = {"usual"};
  std::vector<Grid> grids = application_grids(usual, {cores}, {0});
  grids.insert(grids.end(), {{usual, {"counter", "set"}, {1000}, {10, 100}, {1, cores}},
                             {usual, {"map", "bank", "ordered-map"}, {1000}, {10, 100}, {cores}},
                             {usual, {"queue", "stack", "priority-queue"}, {1000}, {100}, {cores}},
                             {usual, {"set"}, {100'000}, {10, 100}, {cores}}});
  return {.experiments = {"throughput", "latency", "deadline", "stall", "simulation"},
          .grids = grids,
          .stall = {usual, {"set"}, {1000}, {100}, {cores}},
          .deadline = {.workloads = {"ordered-map"}, .sizes = {1000, 100'000}, .work = {1000}},
          .periods_ms = {1},
          .bursts = [](std::size_t /*period_ms*/) { return Numbers{1}; },
          .repeats = 3,
          .warm_up_ms = 10,
          .duration_ms = 28,
          .stall_ms = 80};
}

void plan_deadline(Preset& preset) {
  preset.experiments = {"deadline"};
  preset.deadline.sizes = {1000, 100'000, 1'000'000};
  preset.periods_ms = {1, 20, 1000};
  // At the longest period, the first call of each burst stands for a single call.
  preset.bursts = [](std::size_t period_ms) {
    return period_ms < 1000 ? Numbers{1, 8} : Numbers{8};
  };
}

void plan_applications(Preset& preset) {
  preset.experiments = {"throughput"};
  preset.grids = application_grids(
      {"std::mutex", "std::shared_mutex", "lock/backoff", "WaitFree", "outside"}, {2, 8}, {0, 400});
  preset.warm_up_ms = 50;
  preset.duration_ms = 120;
}

void plan_targets(Preset& preset) {
  const Words judged = {"std::mutex", "WaitFree", "ceiling", "outside"};
  const Words variants = {"WaitFree", "WaitFree/max_threads=2", "WaitFree/max_threads=128",
                          "WaitFree/max_threads=4096", "WaitFree/idle_threads=32"};
  preset.experiments = {"throughput"};
  preset.grids = {{judged, {"counter"}, {1000}, {100}, {1, 2, 8}},
                  {variants, {"counter"}, {1000}, {0, 100}, {1, 2}},
                  {judged, {"set"}, {1000, 100'000}, {0, 10, 100}, {1, 2, 8}}};
  preset.stall = {judged, {"set"}, {100'000}, {100}, {2}};
  preset.warm_up_ms = 50;
  preset.duration_ms = 100;
  preset.stall_ms = 200;
}

void plan_tails(Preset& preset) {
  preset.experiments = {"throughput", "latency", "stall"};
  preset.grids = {{{"std::mutex", "WaitFree"}, {"set"}, {100'000}, {10, 100}, {2}}};
  preset.stall = {{"WaitFree", "WaitFreeRealtime"}, {"set"}, {1000, 100'000}, {100}, {2}};
  preset.repeats = 5;
  preset.warm_up_ms = 150;
  preset.duration_ms = 100;
  preset.stall_ms = 200;
}

}  // namespace

const Words& preset_names() {
  static const Words names = {"overview", "deadline", "applications", "targets", "tails", "memory"};
  return names;
}

Preset preset_named(const std::string& name) {
  Preset preset = overview();
  if (name == "deadline") plan_deadline(preset);
  if (name == "applications") plan_applications(preset);
  if (name == "targets") plan_targets(preset);
  if (name == "tails") plan_tails(preset);
  if (name == "memory") preset.experiments = {"memory"};
  return preset;
}

Words deadline_subjects(std::size_t period_ms, bool updates) {
  Words names = {"std::mutex", "WaitFree", "outside"};
  if (period_ms == 1 || !updates)
    names.insert(names.end(), {"xenium/left-right", "WaitFreeRealtime"});
  if (period_ms == 1) names.insert(names.end(), {"std::shared_mutex", "LockFree"});
  return names;
}

Grid memory_grid() { return {{"WaitFree"}, {"counter", "set"}, {1000, 100'000}, {10, 100}}; }

}  // namespace waitless::internal::bench
