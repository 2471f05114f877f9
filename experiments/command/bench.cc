// waitless bench

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <system_error>

#include "waitless/experiments/benchmarks/plan/presets.h"
#include "waitless/experiments/benchmarks/plan/request.h"
#include "waitless/experiments/benchmarks/plan/runner.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/workloads/workloads.h"
#include "waitless/experiments/command/command.h"
#include "waitless/proofs/input_error.h"

namespace waitless::command {
namespace {

namespace bench = internal::bench;

lab::Report load_run(const std::string& path) {
  constexpr std::size_t most_bytes = std::size_t{32} << 20U;
  std::ifstream file(path, std::ios::binary);
  std::string text(most_bytes + 1, '\0');
  file.read(text.data(), std::ssize(text));
  text.resize(static_cast<std::size_t>(file.gcount()));
  if (text.size() > most_bytes) throw InputError(path + " is larger than 32 MiB");
  if (!file.eof() || file.bad())
    throw InputError("cannot read " + path + ": " + std::generic_category().message(errno));
  try {
    return lab::Report::from_json(text);
  } catch (const InputError& error) {
    throw InputError(path + " is " + error.what());
  }
}

Exit status_of(const lab::Report& report) {
  const auto failed = [](const auto& each) { return each.error.has_value(); };
  if (std::ranges::any_of(report.results, failed) || std::ranges::any_of(report.stalls, failed) ||
      std::ranges::any_of(report.deadlines, failed))
    return Exit::violated;
  if (!report.conditions.complete) return Exit::inconclusive;
  return std::ranges::all_of(report.targets, &lab::Target::met) ? Exit::done : Exit::violated;
}

void list_subjects(Output& output) {
  std::string text;
  Json subjects = Json::array();
  for (const bench::Subject& subject : bench::all_subjects()) {
    const std::string progress(name_of(subject.progress));
    const std::string workload = subject.only_workload.empty() ? "any" : subject.only_workload;
    text += column_of(subject.name, 34) + column_of(subject.family, 12) + column_of(progress, 16) +
            workload + (subject.usual ? ", usual\n" : "\n");
    subjects.push_back({{"name", subject.name},
                        {"family", subject.family},
                        {"progress", progress},
                        {"workload", workload},
                        {"usual", subject.usual}});
  }
  output.print(text, {{"subjects", subjects}});
}

class Bench final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {.name = "bench",
            .summary = "Measure the overhead against locks and specialised structures",
            .rank = 80,
            .draws = true};
  }

  std::vector<Flag> flags() override {
    bench::Grid& grid = wishes_.grid;
    return {
        {"--preset", &wishes_.preset,
         "What the other flags override; all but overview judge targets", false,
         bench::preset_names()},
        {"--experiments", &wishes_.experiments, "What to run", false, bench::experiment_names()},
        {"--subjects", &grid.subjects, "Names or families from --list, or usual, or all"},
        {"--workloads", &grid.workloads, "The classes to share", false, bench::workload_names()},
        {"--sizes", &grid.sizes, "Elements at the start, from 2 to 4000000"},
        {"--updates", &grid.updates, "Shares of updates, in percent"},
        {"--threads", &grid.threads, "Numbers of threads, from 1 to 256"},
        {"--keys", &grid.keys, "How keys are drawn", false, {"uniform", "zipf"}},
        {"--work", &grid.work, "Nanoseconds of work between a thread's calls"},
        {"--repeats", &wishes_.repeats, "Runs of each subject in each cell"},
        {"--warm-up", &wishes_.warm_up_ms, "Milliseconds before each run"},
        {"--duration", &wishes_.duration_ms, "Milliseconds of each run"},
        {"--rate", &wishes_.rate, "Calls a second for each thread while latency is measured"},
        {"--stall", &wishes_.stall_ms, "Milliseconds for which a thread is frozen"},
        {"--calls",
         &wishes_.calls,
         "What the deadline experiment's sleeping thread calls",
         false,
         {"read", "update"}},
        {"--periods", &wishes_.periods_ms, "Milliseconds for which that thread sleeps"},
        {"--bursts", &wishes_.bursts, "Calls that it makes at each wake-up"},
        {"--wake-ups", &wishes_.wake_ups, "How many of its wake-ups are timed"},
        {"--simulated-threads", &wishes_.simulated_threads,
         "Numbers of simulated threads, up to 64"},
        {"--list", &list_, "Show the subjects, and measure nothing"},
        {"--load", &load_, "Show this saved run, and measure nothing"},
        {"--compare", &compare_, "Compare with this earlier saved run"},
        {"--save", &save_, "Write the run to this file, as JSON"},
        {"--csv", &csv_, "Write the results to this file, as CSV"},
        {"--deadlines-csv", &deadlines_csv_, "Write the deadline experiment to this file, as CSV"},
        {"--raw", &raw_, "Write every trial to this file, as Google Benchmark's JSON"},
    };
  }

  Exit run(Output& output) override {
    if (list_) {
      list_subjects(output);
      return Exit::done;
    }
    if (load_ && raw_) throw InputError("--raw needs a new run, and --load makes none");
    for (const std::optional<std::string>& path : {csv_, deadlines_csv_, raw_, output.page()}) {
      for (const std::optional<std::string>& input : {load_, compare_})
        require_other_file(path, input.value_or(""));
    }
    if (save_) require_writable(*save_);
    const std::optional<lab::Report> earlier =
        compare_ ? std::optional(load_run(*compare_)) : std::nullopt;
    std::string raw;
    lab::Report report = load_
                             ? load_run(*load_)
                             : bench::run_agenda(bench::agenda_for(wishes_), output.limits(), &raw);
    if (earlier) report.compare_with(*earlier);
    if (earlier && report.changes.empty()) output.warn("the two runs have no result in common");

    const std::string json = report.json();
    if (save_) write_file(*save_, json);
    output.print(report.text(), output.wants_json() ? Json::parse(json) : Json());
    if (csv_) write_file(*csv_, report.csv());
    if (deadlines_csv_) write_file(*deadlines_csv_, report.deadlines_csv());
    if (raw_) write_file(*raw_, raw);
    if (output.wants_page()) output.write_page(report.html());
    return status_of(report);
  }

 private:
  bench::Wishes wishes_;
  bool list_ = false;
  std::optional<std::string> load_, compare_, save_, csv_, deadlines_csv_, raw_;
};

const Registration<Bench> bench_verb;

}  // namespace
}  // namespace waitless::command
