#include "waitless/experiments/benchmarks/plan/runner.h"

#include <absl/strings/str_format.h>
#include <benchmark/benchmark.h>

#include <algorithm>
#include <exception>
#include <sstream>
#include <vector>

#include "waitless/experiments/benchmarks/memory/checks.h"
#include "waitless/experiments/benchmarks/plan/targets.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/simulation/simulation.h"
#include "waitless/experiments/benchmarks/workloads/workloads.h"
#include "waitless/proofs/input_error.h"

namespace waitless::internal::bench {
namespace {

// Returns whether all were run. They run in the order given: Google Benchmark's own interleaving
// would spread the subjects of one cell over minutes.
bool run_trials(const std::vector<Trial>& trials, const Limits& limits, std::string* raw) {
  std::size_t done = 0;
  std::exception_ptr failure;
  const auto run = [&](benchmark::State& state, const Trial* trial) {
    if (failure || (limits.interrupt != nullptr && *limits.interrupt))
      return state.SkipWithError("interrupted");
    ++done;
    if (limits.on_progress)
      limits.on_progress(std::to_string(done) + "/" + std::to_string(trials.size()) + " " +
                         trial->name);
    Outcome outcome;
    while (state.KeepRunning()) {
      const Clock::time_point start = Clock::now();
      try {
        outcome = trial->run();
      } catch (...) {
        failure = std::current_exception();
      }
      // The time of an iteration is that of a call, where there is one.
      state.SetIterationTime(outcome.throughput > 0
                                 ? 1 / *outcome.throughput
                                 : std::chrono::duration<double>(Clock::now() - start).count());
    }
    if (outcome.throughput) state.counters["calls_per_second"] = *outcome.throughput;
    if (outcome.error) state.SkipWithError(outcome.error->c_str());
  };
  for (const Trial& trial : trials)
    benchmark::RegisterBenchmark(trial.name.c_str(), run, &trial)->Iterations(1)->UseManualTime();

  std::string name = "waitless";
  char* arguments[] = {name.data(), nullptr};
  int count = 1;
  benchmark::Initialize(&count, arguments);
  std::ostringstream json;
  benchmark::JSONReporter reporter;
  reporter.SetOutputStream(&json);
  benchmark::RunSpecifiedBenchmarks(&reporter, "all");
  benchmark::ClearRegisteredBenchmarks();
  if (failure) std::rethrow_exception(failure);
  if (raw != nullptr) *raw = json.str();
  return done == trials.size();
}

// The counter's come first, so that what the library allocates once for the process is charged to
// the idle object.
std::vector<MemoryCheck> memory_checks(const std::vector<Job>& jobs) {
  std::vector<MemoryCheck> checks;
  if (std::ranges::any_of(jobs, [](const Job& job) {
        return job.cell.workload == "counter" && job.subjects.front().name == "WaitFree";
      }))
    checks = counter_checks();
  for (const Job& job : jobs) {
    for (const Subject& subject : job.subjects) {
      for (const MemoryCheck& check : busy_checks(subject, job.cell)) checks.push_back(check);
    }
  }
  return checks;
}

}  // namespace

lab::Report run_agenda(const Agenda& agenda, const Limits& limits, std::string* raw) {
  Session session(agenda.method, workload_for,
                  select_subjects(all_subjects(), {"std::mutex"}).front());
  for (const Job& job : agenda.cells) session.add_cell(job.cell, job.subjects);
  for (const auto& [job, sleeper] : agenda.deadlines)
    session.add_deadline(job.cell, sleeper, job.subjects);
  for (const Job& job : agenda.stalls) session.add_stall(job.cell, job.subjects);

  std::vector<Trial> trials;
  std::vector<lab::Target> memory;
  std::vector<lab::Simulated> simulated;
  for (const MemoryCheck& check : memory_checks(agenda.memory)) {
    trials.push_back({check.name + ": " + check.where, [check, &memory] {
                        const Finding found = check.run();
                        memory.push_back({check.name, check.where,
                                          static_cast<double>(found.measured),
                                          "<=", static_cast<double>(found.limit),
                                          found.measured <= found.limit, found.detail});
                        return Outcome();
                      }});
  }
  trials.insert(trials.end(), session.trials().begin(), session.trials().end());
  for (const std::string& subject : agenda.simulated_subjects) {
    for (const std::size_t work : agenda.simulated_work) {
      for (const std::size_t threads : agenda.simulated_threads) {
        trials.push_back(
            {absl::StrFormat("simulated, %d threads, %d ns of work: %s", threads, work, subject),
             [&, threads, work] {
               simulated.push_back(simulate(subject, threads, work));
               return Outcome();
             }});
      }
    }
  }
  if (trials.empty())
    throw InputError("none of these subjects can run in these cells and experiments");

  const bool complete = run_trials(trials, limits, raw);
  lab::Report report = session.report();
  report.conditions.complete = complete;
  report.simulated = simulated;
#ifdef WAITLESS_QUICK_BUILD
  report.warnings.emplace_back(
      "this command was built without optimisation, so its times mean nothing; use scripts/bench");
#endif
  if (agenda.judged) judge_targets(report);
  report.targets.insert(report.targets.end(), memory.begin(), memory.end());
  return report;
}

}  // namespace waitless::internal::bench
