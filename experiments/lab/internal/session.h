// Plans the trials of a run, and makes a report of what they find.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_SESSION_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_SESSION_H_

#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "waitless/experiments/lab/internal/deadline.h"
#include "waitless/experiments/lab/internal/load.h"
#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/experiments/lab/internal/trial.h"
#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

struct Method {
  Timing timing;
  std::size_t repeats = 3;
  bool latency = true;
  // Calls a second that each thread is offered. By default, all subjects get half of what
  // std::mutex sustains in the cell, and at most half a million for each busy core.
  lab::Figure rate = std::nullopt;
};

// Each throws InputError for what is past a limit.
void validate(const Method& method);
void validate(const Cell& cell);

struct Outcome {
  lab::Figure throughput = std::nullopt;
  std::optional<std::string> error = std::nullopt;
};

struct Trial {
  std::string name;
  std::function<Outcome()> run;
};

using WorkloadSource = std::function<std::shared_ptr<const Workload>(const Cell&)>;

class Session {
 public:
  // `mutex` sets the rate of paced calls, if the method does not.
  Session(const Method& method, WorkloadSource source, Subject mutex);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  // The subjects take turns within the cell, so that figures which are divided by one another come
  // from the same few seconds. The bare class runs on one thread whatever the cell.
  void add_cell(const Cell& cell, const std::vector<Subject>& subjects);
  void add_stall(const Cell& cell, const std::vector<Subject>& subjects);
  // The cell is the writer's. Each subject runs once, since its wake-ups are the repeats.
  void add_deadline(const Cell& cell, const Sleeper& sleeper, const std::vector<Subject>& subjects);

  // To be run in order, or as many of them as there is time for.
  [[nodiscard]] const std::vector<Trial>& trials() const { return trials_; }
  [[nodiscard]] lab::Report report() const;

 private:
  struct Series {
    Cell cell;
    Subject subject;
    std::vector<lab::Result> results = {};
    std::vector<lab::Stall> stalls = {};
    std::optional<lab::Stall> paced_stall = std::nullopt;
    Sleeper sleeper = {};
    std::optional<lab::Deadline> deadline = std::nullopt;
    std::optional<std::string> error = std::nullopt;
  };

  void plan(Series& series, const std::string& where, std::function<lab::Figure()> body);
  lab::Figure rate_for(const Cell& cell);
  void report_deadlines(lab::Report& report) const;

  Method method_;
  WorkloadSource source_;
  Subject mutex_;
  LoadSample load_ = sample_load();
  lab::Conditions conditions_;
  std::deque<Series> cells_;
  std::deque<Series> stalls_;
  std::deque<Series> deadlines_;
  std::vector<std::pair<Cell, double>> rates_;
  std::vector<Trial> trials_;
};

// The median of each figure, or the largest of a maximum; and the spread.
lab::Result combine(const std::vector<lab::Result>& repeats);

// Fills in the figures that divide one subject's throughput by another's.
void relate(std::vector<lab::Result>& results);

// The warning for a run during which other programs had this share of the cores, if it needs one.
std::optional<std::string> busy_warning(std::optional<double> share);

const lab::Result* find_result(const std::vector<lab::Result>& results, const Cell& cell,
                               std::string_view subject);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_SESSION_H_
