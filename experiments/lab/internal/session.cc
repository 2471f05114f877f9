#include "waitless/experiments/lab/internal/session.h"

#include <sys/utsname.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <exception>
#include <fstream>
#include <utility>

#include "waitless/experiments/lab/internal/core_latency.h"
#include "waitless/proofs/input_error.h"

namespace waitless::internal::bench {
namespace {

using lab::Result;

std::size_t whole_ms(Nanoseconds time) {
  return static_cast<std::size_t>(time.count() / 1'000'000);
}

lab::Conditions conditions_for(const Method& method) {
  lab::Conditions conditions;
  std::array<char, 32> date{};
  std::tm parts{};
  const std::time_t now = std::time(nullptr);
  conditions.date.assign(date.data(),
                         std::strftime(date.data(), date.size(), "%FT%TZ", gmtime_r(&now, &parts)));
  std::ifstream processors("/proc/cpuinfo");
  conditions.processor = "unknown";
  for (std::string line; std::getline(processors, line);) {
    if (const std::size_t colon = line.find(": ");
        line.starts_with("model name") && colon != std::string::npos)
      conditions.processor = line.substr(colon + 2);
  }
  if (utsname system{}; uname(&system) == 0)
    conditions.system = std::string(system.sysname) + " " + system.release + " " + system.machine;
#ifndef __clang__
  conditions.compiler = "GCC ";
#endif
  conditions.compiler += __VERSION__;
  conditions.cores = usable_core_count();
  conditions.core_to_core_ns = core_to_core_nanoseconds();
  conditions.repeats = method.repeats;
  conditions.warm_up_ms = whole_ms(method.timing.warm_up);
  conditions.duration_ms = whole_ms(method.timing.duration);
  return conditions;
}

std::vector<double> sorted_values(const std::vector<Result>& repeats,
                                  lab::Figure Result::* figure) {
  std::vector<double> values;
  for (const Result& repeat : repeats) {
    if (repeat.*figure) values.push_back(*(repeat.*figure));
  }
  std::ranges::sort(values);
  return values;
}

lab::Figure ratio_of(const Result* top, const Result* bottom) {
  if (top == nullptr || bottom == nullptr || !top->throughput ||
      bottom->throughput.value_or(0) == 0)
    return std::nullopt;
  return *top->throughput / *bottom->throughput;
}

// It needs all three, or a run of fewer would flatter the others.
lab::Figure over_best_lock(const std::vector<Result>& results, const Result& result) {
  lab::Figure least;
  for (const char* lock : {"std::mutex", "std::shared_mutex", "lock/backoff"}) {
    const lab::Figure ratio = ratio_of(&result, find_result(results, result.cell, lock));
    if (!ratio) return std::nullopt;
    least = std::min(*ratio, least.value_or(*ratio));
  }
  return least;
}

void require(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

}  // namespace

void validate(const Method& method) {
  using std::chrono::milliseconds;
  const auto within = [](Nanoseconds time, int least) {
    return time >= milliseconds(least) && time <= milliseconds(60'000);
  };
  require(method.repeats >= 1 && method.repeats <= 1000, "repeats must be from 1 to 1000");
  require(within(method.timing.warm_up, 0), "the warm-up must be from 0 to 60000 ms");
  require(within(method.timing.duration, 1), "the duration must be from 1 to 60000 ms");
  require(within(method.timing.stall, 20), "the stall must be from 20 to 60000 ms");
  require(!method.rate || (*method.rate >= 1 && *method.rate <= 1e7),
          "the rate must be from 1 to 10000000 calls a second");
}

void validate(const Cell& cell) {
  require(cell.threads >= 1 && cell.threads <= most_threads, "threads must be from 1 to 256");
  require(cell.update_percent >= 0 && cell.update_percent <= 100,
          "the share of updates must be from 0 to 100 %");
  require(cell.work_ns <= 1'000'000, "the work between calls must be from 0 to 1000000 ns");
}

const Result* find_result(const std::vector<Result>& results, const Cell& cell,
                          std::string_view subject) {
  for (const Result& result : results) {
    if (result.subject == subject && result.cell == cell) return &result;
  }
  return nullptr;
}

Result combine(const std::vector<Result>& repeats) {
  Result whole;
  for (const auto figure :
       {&Result::throughput, &Result::offered_rate, &Result::p50_ns, &Result::p99_ns,
        &Result::p999_ns, &Result::service_p999_ns, &Result::fairness, &Result::cores_used,
        &Result::copies, &Result::copies_per_call, &Result::replays_per_call,
        &Result::helps_per_call}) {
    const std::vector<double> values = sorted_values(repeats, figure);
    if (!values.empty())
      whole.*figure = (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
  }
  for (const auto figure : {&Result::max_ns, &Result::service_max_ns, &Result::peak_bytes}) {
    const std::vector<double> values = sorted_values(repeats, figure);
    if (!values.empty()) whole.*figure = values.back();
  }
  for (const Result& repeat : repeats) whole.repeats.push_back(repeat.throughput.value_or(0));
  if (repeats.size() > 1 && whole.throughput > 0)
    whole.spread =
        (std::ranges::max(whole.repeats) - std::ranges::min(whole.repeats)) / *whole.throughput;
  return whole;
}

void relate(std::vector<Result>& results) {
  for (Result& result : results) {
    Cell alone = result.cell;
    alone.threads = 1;
    result.overhead = ratio_of(find_result(results, alone, "bare"), &result);
    result.of_mutex = ratio_of(&result, find_result(results, result.cell, "std::mutex"));
    result.of_ceiling = ratio_of(&result, find_result(results, result.cell, "ceiling"));
    result.of_best_lock = over_best_lock(results, result);
  }
}

std::optional<std::string> busy_warning(std::optional<double> share) {
  if (share.value_or(0) < 0.1) return std::nullopt;
  return "the machine was busy: other programs or the host took " +
         std::to_string(std::lround(100 * *share)) +
         " % of the cores' time, so the figures are unreliable";
}

Session::Session(const Method& method, WorkloadSource source, Subject mutex)
    : method_(method), source_(std::move(source)), mutex_(std::move(mutex)) {
  validate(method);
  conditions_ = conditions_for(method);
}

lab::Figure Session::rate_for(const Cell& cell) {
  if (!method_.latency) return std::nullopt;
  if (method_.rate) return *method_.rate * static_cast<double>(cell.threads);
  for (const auto& [known, rate] : rates_) {
    if (known == cell) return rate;
  }
  const Result pilot = run_trial(mutex_, *source_(cell), cell, method_.timing, std::nullopt);
  const double most = 5e5 * static_cast<double>(std::min(cell.threads, usable_core_count()));
  return rates_.emplace_back(cell, std::clamp(*pilot.throughput / 2, 100.0, most)).second;
}

void Session::plan(Series& series, const std::string& where, std::function<lab::Figure()> body) {
  const auto run = [&series, body = std::move(body)]() -> Outcome {
    try {
      return {.throughput = body()};
    } catch (const std::exception& failure) {
      series.error = failure.what();
      return {.error = series.error};
    }
  };
  trials_.push_back({.name = where + ": " + series.subject.name, .run = run});
}

void Session::add_cell(const Cell& cell, const std::vector<Subject>& subjects) {
  validate(cell);
  const std::size_t first = cells_.size();
  for (const Subject& subject : subjects) {
    Cell where = cell;
    if (subject.name == "bare") where.threads = 1;
    const auto same = [&](const Series& series) {
      return series.cell == where && series.subject.name == subject.name;
    };
    if (subject.runs_in(where) && std::ranges::none_of(cells_, same))
      cells_.push_back({.cell = where, .subject = subject});
  }
  for (std::size_t repeat = 0; repeat < method_.repeats; ++repeat) {
    for (std::size_t index = first; index < cells_.size(); ++index) {
      plan(cells_[index], cells_[index].cell.text(), [this, &series = cells_[index]] {
        const lab::Figure rate = rate_for(series.cell);
        series.results.push_back(
            run_trial(series.subject, *source_(series.cell), series.cell, method_.timing, rate));
        return series.results.back().throughput;
      });
    }
  }
}

void Session::add_stall(const Cell& cell, const std::vector<Subject>& subjects) {
  validate(cell);
  const std::size_t first = stalls_.size();
  for (const Subject& subject : subjects) {
    if (subject.takes_spare_thread(cell)) stalls_.push_back({.cell = cell, .subject = subject});
  }
  // The last round is the paced one.
  for (std::size_t round = 0; round < method_.repeats + (method_.latency ? 1 : 0); ++round) {
    for (std::size_t index = first; index < stalls_.size(); ++index) {
      plan(stalls_[index], "stall in " + cell.text(), [this, round, &series = stalls_[index]] {
        const lab::Figure rate = round == method_.repeats ? rate_for(series.cell) : std::nullopt;
        (rate ? series.paced_stall.emplace() : series.stalls.emplace_back()) =
            run_stall(series.subject, *source_(series.cell), series.cell, method_.timing, rate);
        return std::nullopt;
      });
    }
  }
}

void Session::add_deadline(const Cell& cell, const Sleeper& sleeper,
                           const std::vector<Subject>& subjects) {
  validate(cell);
  validate(sleeper);
  for (const Subject& subject : subjects) {
    const auto same = [&](const Series& series) {
      return series.cell == cell && series.sleeper == sleeper &&
             series.subject.name == subject.name;
    };
    if (!subject.takes_spare_thread(cell) || std::ranges::any_of(deadlines_, same)) continue;
    deadlines_.push_back({.cell = cell, .subject = subject, .sleeper = sleeper});
    plan(deadlines_.back(), blank_deadline(subject, cell, sleeper).text(),
         [this, &series = deadlines_.back()] {
           series.deadline = run_deadline(series.subject, *source_(series.cell), series.cell,
                                          method_.timing.warm_up, series.sleeper);
           return series.deadline->writer_throughput;
         });
  }
}

void Session::report_deadlines(lab::Report& report) const {
  for (const Series& series : deadlines_) {
    if (!series.deadline && !series.error) continue;
    report.deadlines.push_back(
        series.deadline.value_or(blank_deadline(series.subject, series.cell, series.sleeper)));
    report.deadlines.back().error = series.error;
  }
  const auto lacks = [&](lab::Figure lab::Deadline::* figure) {
    return std::ranges::any_of(report.deadlines, [&](const lab::Deadline& deadline) {
      return deadline.first_ns && !(deadline.*figure);
    });
  };
  if (lacks(&lab::Deadline::first_heap_calls))
    report.warnings.emplace_back(
        "heap calls were not counted: operator new does not call a shared library's malloc");
  if (lacks(&lab::Deadline::first_system_calls))
    report.warnings.emplace_back(
        "system calls were not counted: that needs syscall user dispatch, of Linux 5.11 on x86-64");
  if (!report.deadlines.empty() && conditions_.cores < 2)
    report.warnings.emplace_back("the deadline experiment's two threads had to share one core");
}

lab::Report Session::report() const {
  lab::Report report;
  report.conditions = conditions_;
  report.conditions.core_to_core_after_ns = core_to_core_nanoseconds();
  if (const auto busy = busy_warning(others_share(load_, sample_load())))
    report.warnings.push_back(*busy);
  report_deadlines(report);
  for (const Series& series : cells_) {
    if (series.results.empty() && !series.error) continue;
    Result& result = report.results.emplace_back(series.error ? Result() : combine(series.results));
    result.cell = series.cell;
    result.subject = series.subject.name;
    result.family = series.subject.family;
    result.progress = name_of(series.subject.progress);
    result.error = series.error;
  }
  relate(report.results);
  for (const Series& series : stalls_) {
    if (series.stalls.empty() && !series.error) continue;
    std::vector<const lab::Stall*> order;
    order.reserve(series.stalls.size());
    for (const lab::Stall& each : series.stalls) order.push_back(&each);
    std::ranges::sort(order, {}, &lab::Stall::kept);
    lab::Stall& stall =
        report.stalls.emplace_back(series.error ? lab::Stall() : *order[(order.size() - 1) / 2]);
    stall.cell = series.cell;
    stall.subject = series.subject.name;
    stall.error = series.error;
    if (series.error || !series.paced_stall) continue;
    stall.offered_rate = series.paced_stall->offered_rate;
    stall.frozen_max_ns = series.paced_stall->frozen_max_ns;
    stall.bin_max_ns = series.paced_stall->bin_max_ns;
  }
  return report;
}

}  // namespace waitless::internal::bench
