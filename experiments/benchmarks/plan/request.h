// What a run of `waitless bench` is to measure: a preset, and the flags that override it.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_REQUEST_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_REQUEST_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "waitless/experiments/lab/internal/session.h"

namespace waitless::internal::bench {

// Cells and subjects, as every combination of these.
struct Grid {
  std::vector<std::string> subjects = {};
  std::vector<std::string> workloads = {};
  std::vector<std::size_t> sizes = {};
  std::vector<std::size_t> updates = {};
  std::vector<std::size_t> threads = {};
  std::vector<std::string> keys = {};
  std::vector<std::size_t> work = {};
};

// What is empty is left to the preset.
struct Wishes {
  std::string preset = "overview";
  std::vector<std::string> experiments;
  Grid grid;
  std::vector<std::size_t> simulated_threads;
  std::vector<std::string> calls;
  std::vector<std::size_t> periods_ms, bursts;
  std::optional<std::size_t> wake_ups, repeats, warm_up_ms, duration_ms, stall_ms;
  std::optional<double> rate;
};

struct Job {
  Cell cell;
  std::vector<Subject> subjects;
};

struct DeadlineJob {
  Job job;
  Sleeper sleeper;
};

struct Agenda {
  Method method;
  std::vector<Job> cells;
  std::vector<Job> stalls;
  std::vector<DeadlineJob> deadlines;
  std::vector<std::string> simulated_subjects;
  std::vector<std::size_t> simulated_threads;
  std::vector<std::size_t> simulated_work;
  std::vector<Job> memory;
  bool judged = false;
};

const std::vector<std::string>& experiment_names();

// Throws InputError for a wish that is unknown or past a limit.
Agenda agenda_for(const Wishes& wishes);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_PLAN_REQUEST_H_
