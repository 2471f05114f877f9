#include "waitless/experiments/benchmarks/plan/request.h"

#include <algorithm>
#include <chrono>

#include "waitless/experiments/benchmarks/plan/presets.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/simulation/simulation.h"
#include "waitless/experiments/benchmarks/workloads/workloads.h"
#include "waitless/proofs/input_error.h"

namespace waitless::internal::bench {
namespace {

using Names = std::vector<std::string>;

template <std::copyable Value>
std::vector<Value> either(const std::vector<Value>& wished, const std::vector<Value>& preset) {
  return wished.empty() ? preset : wished;
}

// Multiplies the cells by one axis.
template <std::copyable Member, std::copyable Value>
void vary(std::vector<Cell>& cells, Member Cell::* member, const std::vector<Value>& values) {
  if (cells.size() * values.size() > 2000) throw InputError("the flags make more than 2000 cells");
  std::vector<Cell> more;
  for (Cell cell : cells) {
    for (const Value& value : values) {
      cell.*member = static_cast<Member>(value);
      more.push_back(cell);
    }
  }
  cells = more;
}

void add_job(std::vector<Job>& jobs, const Cell& cell, const std::vector<Subject>& subjects) {
  auto job = std::ranges::find(jobs, cell, &Job::cell);
  if (job == jobs.end()) job = jobs.insert(job, {cell, {}});
  for (const Subject& subject : subjects) {
    if (std::ranges::count(job->subjects, subject.name, &Subject::name) == 0)
      job->subjects.push_back(subject);
  }
}

// A preset may name a peer that is not installed.
std::vector<Subject> subjects_for(const Grid& preset, const Grid& wished) {
  const std::vector<Subject> known = all_subjects();
  Names names = preset.subjects;
  std::erase_if(names, [&](const std::string& name) {
    return name.starts_with("xenium/") && std::ranges::count(known, name, &Subject::name) == 0;
  });
  return select_subjects(known, either(wished.subjects, names));
}

void add_jobs(std::vector<Job>& jobs, const Grid& preset, const Grid& wished,
              const Names& workloads) {
  const std::vector<Subject> subjects = subjects_for(preset, wished);
  std::vector<Cell> cells(1);
  vary(cells, &Cell::workload, workloads);
  vary(cells, &Cell::size, either(wished.sizes, preset.sizes));
  vary(cells, &Cell::keys, either(wished.keys, {"uniform"}));
  vary(cells, &Cell::work_ns, either(wished.work, either(preset.work, {0})));
  vary(cells, &Cell::update_percent, either(wished.updates, preset.updates));
  vary(cells, &Cell::threads, either(wished.threads, preset.threads));
  for (const Cell& cell : cells) {
    validate(cell);
    if (cell.size < 2 || cell.size > most_elements)
      throw InputError("a size must be from 2 to " + std::to_string(most_elements));
    add_job(jobs, normalized(cell), subjects);
  }
}

// A workload keeps the axes that the preset gives it. One that it lacks gets those of the last.
std::vector<Job> cell_jobs(const std::vector<Grid>& grids, const Grid& wished) {
  std::vector<Job> jobs;
  Names others = wished.workloads;
  for (const Grid& grid : grids) {
    Names workloads = grid.workloads;
    std::erase_if(workloads, [&](const std::string& name) {
      return std::ranges::count(either(wished.workloads, grid.workloads), name) == 0;
    });
    add_jobs(jobs, grid, wished, workloads);
    for (const std::string& name : workloads) std::erase(others, name);
  }
  add_jobs(jobs, grids.back(), wished, others);
  return jobs;
}

// The writer is one thread that only updates, whatever the flags say.
std::vector<DeadlineJob> deadline_jobs(const Preset& preset, const Wishes& wishes) {
  Grid wished = wishes.grid;
  wished.updates = {100};
  wished.threads = {1};
  std::vector<DeadlineJob> jobs;
  for (const Job& writer : cell_jobs({preset.deadline}, wished)) {
    for (const std::string& call : either(wishes.calls, {"read", "update"})) {
      for (const std::size_t period : either(wishes.periods_ms, preset.periods_ms)) {
        const bool updates = call == "update";
        const Job job = {writer.cell,
                         subjects_for({.subjects = deadline_subjects(period, updates)}, wished)};
        for (const std::size_t burst : either(wishes.bursts, preset.bursts(period))) {
          if (jobs.size() == 2000) throw InputError("the flags make more than 2000 cells");
          jobs.push_back({job, {updates, period, burst, wishes.wake_ups}});
          validate(jobs.back().sleeper);
        }
      }
    }
  }
  return jobs;
}

// Of the constructions with a log, those that are named; or else WaitFree.
std::vector<Job> memory_jobs(Grid wished) {
  std::erase_if(wished.subjects, [](const std::string& name) {
    return name != "WaitFree" && name != "LockFree" && name != "WaitFreeRealtime";
  });
  wished.threads = {2};
  wished.keys = {"uniform"};
  wished.work = {0};
  return cell_jobs({memory_grid()}, wished);
}

Nanoseconds from_ms(std::size_t count) {
  return std::chrono::milliseconds(std::min<std::size_t>(count, 1'000'000));
}

}  // namespace

const Names& experiment_names() {
  static const Names names = {"throughput", "latency", "deadline", "stall", "simulation", "memory"};
  return names;
}

Agenda agenda_for(const Wishes& wishes) {
  const Preset preset = preset_named(wishes.preset);
  const auto wants = [&](const char* name) {
    return std::ranges::count(either(wishes.experiments, preset.experiments), name) != 0;
  };
  Agenda agenda;
  agenda.method = {.timing = {.warm_up = from_ms(wishes.warm_up_ms.value_or(preset.warm_up_ms)),
                              .duration = from_ms(wishes.duration_ms.value_or(preset.duration_ms)),
                              .stall = from_ms(wishes.stall_ms.value_or(preset.stall_ms))},
                   .repeats = wishes.repeats.value_or(preset.repeats),
                   .latency = wants("latency") || (wants("stall") && !wants("throughput")),
                   .rate = wishes.rate};
  validate(agenda.method);
  if (wants("memory")) agenda.memory = memory_jobs(wishes.grid);
  agenda.judged = wishes.preset != "overview";
  const std::vector<Job> cells = cell_jobs(preset.grids, wishes.grid);
  if (wants("throughput") || wants("latency")) agenda.cells = cells;
  // Its flags are checked even if it is not to run.
  const std::vector<DeadlineJob> deadlines = deadline_jobs(preset, wishes);
  if (wants("deadline")) agenda.deadlines = deadlines;
  if (wants("stall")) {
    add_jobs(agenda.stalls, preset.stall, wishes.grid,
             either(wishes.grid.workloads, preset.stall.workloads));
    // Unless it was asked for by name, it is a sample, and is not multiplied by the flags.
    if (wishes.experiments.empty() && !agenda.judged)
      agenda.stalls.erase(agenda.stalls.begin(), agenda.stalls.end() - 1);
  }
  if (wants("simulation")) {
    agenda.simulated_threads = either(wishes.simulated_threads, {2, 4, 8, 16, 32, 64});
    // The last two take minutes, so they run only if the experiment was asked for by name.
    if (wishes.experiments.empty() && wishes.simulated_threads.empty())
      agenda.simulated_threads.resize(4);
    agenda.simulated_work = either(wishes.grid.work, {0});
    for (const Subject& subject :
         select_subjects(all_subjects(), either(wishes.grid.subjects, {"all"}))) {
      if (can_simulate(subject.name)) agenda.simulated_subjects.push_back(subject.name);
    }
  }
  for (const std::size_t threads : wishes.simulated_threads) {
    if (threads < 1 || threads > most_simulated_threads)
      throw InputError("simulated threads must be from 1 to 64");
  }
  return agenda;
}

}  // namespace waitless::internal::bench
