#include "waitless/experiments/benchmarks/plan/request.h"

#include <algorithm>
#include <chrono>

#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/simulation/simulation.h"
#include "waitless/experiments/benchmarks/workloads.h"
#include "waitless/proofs/input_error.h"

namespace waitless::internal::bench {
namespace {

using Names = std::vector<std::string>;

struct Preset {
  Names experiments;
  std::vector<Grid> grids;
  Grid stall;
  std::size_t repeats, warm_up_ms, duration_ms, stall_ms;
};

Preset preset_named(const std::string& name) {
  const Names judged = {"std::mutex", "WaitFree", "ceiling", "outside"};
  if (name == "targets") {
    return {{"throughput"},
            {{judged, {"counter"}, {1000}, {100}, {1, 2, 8}},
             {{"WaitFree", "variant"}, {"counter"}, {1000}, {0, 100}, {1, 2}},
             {judged, {"set"}, {1000, 100'000}, {0, 10, 100}, {1, 2, 8}}},
            {judged, {"set"}, {100'000}, {100}, {2}},
            5,
            60,
            120,
            200};
  }
  if (name == "tails") {
    return {{"throughput", "latency", "stall"},
            {{{"std::mutex", "WaitFree", "ceiling"}, {"set"}, {100'000}, {10, 100}, {2}},
             {{"WaitFree", "ceiling"}, {"set"}, {1'000'000}, {10, 100}, {2}}},
            {{"WaitFree"}, {"set"}, {1000, 100'000}, {100}, {2}},
            11,
            150,
            100,
            200};
  }
  const std::size_t cores = std::min(usable_core_count(), most_threads);
  return {
      name == "memory" ? Names{"memory"} : Names{"throughput", "latency", "stall", "simulation"},
      {{{"usual"}, {"counter", "set", "map", "bank"}, {1000}, {10, 100}, {1, cores}},
       {{"usual"}, {"queue", "stack", "priority-queue"}, {1000}, {100}, {1, cores}},
       {{"usual"}, {"set"}, {100'000}, {10, 100}, {1, cores}}},
      {{"usual"}, {"set"}, {1000}, {100}, {cores}},
      3,
      16,
      40,
      100};
}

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

void add_jobs(std::vector<Job>& jobs, const Grid& preset, const Grid& wished,
              const Names& workloads) {
  const std::vector<Subject> subjects =
      select_subjects(all_subjects(), either(wished.subjects, preset.subjects));
  std::vector<Cell> cells(1);
  vary(cells, &Cell::workload, workloads);
  vary(cells, &Cell::size, either(wished.sizes, preset.sizes));
  vary(cells, &Cell::keys, either(wished.keys, {"uniform"}));
  vary(cells, &Cell::work_ns, either(wished.work, {0}));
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
std::vector<Job> cell_jobs(const Preset& preset, const Grid& wished) {
  std::vector<Job> jobs;
  Names others = wished.workloads;
  for (const Grid& grid : preset.grids) {
    Names workloads = grid.workloads;
    std::erase_if(workloads, [&](const std::string& name) {
      return std::ranges::count(either(wished.workloads, grid.workloads), name) == 0;
    });
    add_jobs(jobs, grid, wished, workloads);
    for (const std::string& name : workloads) std::erase(others, name);
  }
  add_jobs(jobs, preset.grids.back(), wished, others);
  return jobs;
}

Nanoseconds from_ms(std::size_t count) {
  return std::chrono::milliseconds(std::min<std::size_t>(count, 1'000'000));
}

}  // namespace

const Names& preset_names() {
  static const Names names = {"overview", "targets", "tails", "memory"};
  return names;
}

const Names& experiment_names() {
  static const Names names = {"throughput", "latency", "stall", "simulation", "memory"};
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
  agenda.memory = wants("memory");
  agenda.judged = wishes.preset != "overview";
  const std::vector<Job> cells = cell_jobs(preset, wishes.grid);
  if (wants("throughput") || wants("latency")) agenda.cells = cells;
  if (wants("stall")) {
    add_jobs(agenda.stalls, preset.stall, wishes.grid,
             either(wishes.grid.workloads, preset.stall.workloads));
    // Unless it was asked for by name, it is a sample, and is not multiplied by the flags.
    if (wishes.experiments.empty() && !agenda.judged)
      agenda.stalls.erase(agenda.stalls.begin(), agenda.stalls.end() - 1);
  }
  if (wants("simulation")) {
    agenda.simulated_threads = either(wishes.simulated_threads, {2, 4, 8, 16, 32, 64});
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
