// What a run of the overhead lab found, and its forms: text, JSON, CSV and a page with charts.
//
//   std::cout << report.text();
//   const auto earlier = waitless::lab::Report::from_json(saved);
//
// docs/measuring-method.md defines each figure. The members have the names of the JSON's fields.

#ifndef WAITLESS_EXPERIMENTS_LAB_REPORT_H_
#define WAITLESS_EXPERIMENTS_LAB_REPORT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "waitless/registers/progress.h"

namespace waitless::lab {

// Empty where the subject cannot report it, or it was not measured.
using Figure = std::optional<double>;

// The conditions under which subjects are compared.
struct Cell {
  std::string workload;
  std::size_t size = 0;
  std::string keys = "uniform";
  double update_percent = 100;
  std::size_t threads = 1;
  std::size_t work_ns = 0;

  // "set 1000, 10 % updates, 2 threads"
  [[nodiscard]] std::string text() const;
  friend bool operator==(const Cell&, const Cell&) = default;
};

// One subject in one cell. A figure is the median of the repeats, but for the maxima and the peak.
struct Result {
  Cell cell;
  std::string subject;
  std::string family;
  std::string progress;
  std::optional<std::string> error;  // A repeat threw, or its final state was wrong.
  std::vector<double> repeats;       // Calls a second.
  Figure throughput, spread, overhead, of_mutex, of_ceiling;
  Figure offered_rate, p50_ns, p99_ns, p999_ns, max_ns, service_p999_ns, service_max_ns;
  Figure fairness, cores_used, peak_bytes;
  Figure copies, copies_per_call, replays_per_call, helps_per_call;
  Figure of_best_lock = std::nullopt;
  // The kind of vet()'s finding for which this subject would give wrong results. It is not advised.
  std::optional<std::string> unsound = std::nullopt;
};

// The calls of a thread that sleeps between them, beside one that updates without rest.
struct Deadline {
  Cell cell;         // The writer's.
  std::string call;  // "read" or "update".
  std::size_t period_ms = 0;
  std::size_t burst = 0;
  std::string subject;
  std::optional<std::string> error;
  std::size_t calls = 0;  // Those that were timed.
  Figure p50_ns, p90_ns, p99_ns, max_ns, waking_p90_ns;
  Figure writer_throughput;
  // Inside the thread's calls, past its first.
  Figure heap_calls_per_call, copies_per_call, replays_per_call, system_calls_per_call;
  Figure copying_share;
  // Inside its first call.
  Figure first_ns, first_heap_calls, first_copies, first_replays, first_system_calls;

  // "ordered-map 1000, 8 reads every 20 ms, 1000 ns of work"
  [[nodiscard]] std::string text() const;
};

// The cell's threads before, while and after one more is frozen inside an update.
struct Stall {
  Cell cell;
  std::string subject;
  std::optional<std::string> error;
  Figure kept, offered_rate, frozen_max_ns;
  double bin_ms = 0;
  std::size_t frozen_from = 0;  // Bins.
  std::size_t frozen_until = 0;
  std::vector<double> bin_throughput;
  std::vector<double> bin_max_ns;
};

// Counted under the simulator, and not timed.
struct Simulated {
  std::string subject;
  std::size_t threads = 0;
  std::size_t calls = 0;
  Figure steps_per_call, transfers_per_call;
  std::size_t work_ns = 0;
};

struct Target {
  std::string name;
  std::string where;
  double measured = 0;
  std::string relation;  // ">=", ">" or "<=".
  double limit = 0;
  bool met = false;
  std::string detail;
};

// One result against the same of an earlier run.
struct Change {
  Cell cell;
  std::string subject;
  Figure before, after, ratio, of_mutex_ratio, p999_ratio;
  std::string verdict;  // "faster", "slower", "within spread" or "too few repeats".
};

struct Conditions {
  std::string date, processor, system, compiler;
  std::size_t cores = 0;
  Figure core_to_core_ns, core_to_core_after_ns;
  std::size_t repeats = 0;
  std::size_t warm_up_ms = 0;
  std::size_t duration_ms = 0;
  bool complete = true;  // False if it was interrupted.
  // Runs of different methods do not compare. In method 1, every call travelled as four bytes.
  std::size_t method = 2;
};

struct Report {
  Conditions conditions;
  std::vector<Result> results;
  std::vector<Stall> stalls;
  std::vector<Simulated> simulated;
  std::vector<Target> targets;
  std::vector<Change> changes;
  std::vector<Deadline> deadlines = {};
  std::vector<std::string> warnings = {};

  // The lock, construction or specialist to choose in the cell, of those that have at least this
  // progress: the fastest one whose latency is not far worse than another's.
  [[nodiscard]] std::optional<Result> best(const Cell& cell,
                                           Progress needed = Progress::none) const;

  // Fills `changes`, for the results that both runs have, and warns if their methods differ.
  void compare_with(const Report& earlier);

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::string csv() const;  // The results alone.
  [[nodiscard]] std::string deadlines_csv() const;
  [[nodiscard]] std::string html() const;

  // Throws InputError if `json` is not a saved run.
  static Report from_json(std::string_view json);
};

}  // namespace waitless::lab

#endif  // WAITLESS_EXPERIMENTS_LAB_REPORT_H_
