// What a run of the overhead lab found, and its forms: text, JSON, CSV and a page with charts.
//
//   std::cout << report.text();
//   const auto earlier = waitless::lab::Report::from_json(saved);
//
// docs/measuring.md defines each figure. The members have the names of the JSON's fields.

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
};

struct Report {
  Conditions conditions;
  std::vector<Result> results;
  std::vector<Stall> stalls;
  std::vector<Simulated> simulated;
  std::vector<Target> targets;
  std::vector<Change> changes;

  // The fastest lock, construction or specialist in the cell that has at least this progress.
  [[nodiscard]] std::optional<Result> best(const Cell& cell,
                                           Progress needed = Progress::none) const;

  // Fills `changes`, for the results that both runs have.
  void compare_with(const Report& earlier);

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::string csv() const;  // The results alone.
  [[nodiscard]] std::string html() const;

  // Throws InputError if `json` is not a saved run.
  static Report from_json(std::string_view json);
};

}  // namespace waitless::lab

#endif  // WAITLESS_EXPERIMENTS_LAB_REPORT_H_
