#include "waitless/experiments/lab/internal/output/tables.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "waitless/experiments/lab/internal/output/advice.h"

namespace waitless::internal::bench {
namespace {

using lab::Figure;
using lab::Report;
using Strings = std::vector<std::string>;

std::string scaled(Figure value, const Strings& units) {
  std::size_t unit = 0;
  double scale = 1;
  for (; value && *value * scale >= 999.5 && unit + 1 < units.size(); ++unit) scale /= 1000;
  return number(value, scale, " " + units[unit]);
}

Table advice_table(const Report& report) {
  Table table = {"What suits each cell, by latency and by throughput as a multiple of std::mutex's",
                 {{"Cell", "Advised", "Advised wait-free", "Wait-freedom keeps",
                   "Faster, but with far worse latency"}}};
  const auto shown = [](const std::optional<lab::Result>& result) {
    return !result
               ? "-"
               : result->subject + (result->of_mutex ? " (" + number(result->of_mutex) + ")" : "");
  };
  for (const lab::Cell& cell : cells_of(report)) {
    const auto advised = report.best(cell);
    const auto wait_free = report.best(cell, Progress::wait_free);
    if (!advised) continue;
    const lab::Result& fastest = *candidates(report, cell, Progress::none).front();
    table.rows.push_back({cell.text(), shown(advised), shown(wait_free),
                          wait_free ? percent(*wait_free->throughput / *advised->throughput) : "-",
                          fastest.subject == advised->subject ? "-" : shown(fastest)});
  }
  return table;
}

Table stall_table(const Report& report) {
  Table table = {"With one more thread frozen inside an update",
                 {{"Cell", "Subject", "Throughput kept", "Worst latency", "Frozen for"}}};
  for (const lab::Stall& stall : report.stalls) {
    const double bins =
        static_cast<double>(stall.frozen_until) - static_cast<double>(stall.frozen_from);
    table.rows.push_back({stall.cell.text(), stall.subject,
                          stall.error ? "FAILED: " + *stall.error : percent(stall.kept),
                          time_text(stall.frozen_max_ns), time_text(bins * stall.bin_ms * 1e6)});
  }
  return table;
}

Table simulated_table(const Report& report) {
  Table table = {"Simulated, not timed: steps / cache-line transfers for each update of a counter",
                 {{"Subject", "Work"}}};
  for (const lab::Simulated& each : report.simulated) {
    const std::string heading = std::to_string(each.threads) + " threads";
    if (std::ranges::count(table.rows[0], heading) == 0) table.rows[0].push_back(heading);
    const std::string work = std::to_string(each.work_ns) + " ns";
    if (table.rows.back()[0] != each.subject || table.rows.back()[1] != work)
      table.rows.push_back({each.subject, work});
    const auto column =
        static_cast<std::size_t>(std::ranges::find(table.rows[0], heading) - table.rows[0].begin());
    table.rows.back().resize(table.rows[0].size(), "-");
    table.rows.back()[column] =
        number(each.steps_per_call) + " / " + number(each.transfers_per_call);
  }
  return table;
}

Table change_table(const Report& report) {
  Table table = {"Against the earlier run",
                 {{"Cell", "Subject", "Before, M/s", "After, M/s", "Ratio", "Ratio of x mutex",
                   "Ratio of p99.9", "Verdict"}}};
  for (const lab::Change& change : report.changes) {
    table.rows.push_back({change.cell.text(), change.subject, number(change.before, 1e-6),
                          number(change.after, 1e-6), number(change.ratio),
                          number(change.of_mutex_ratio), number(change.p999_ratio),
                          change.verdict});
  }
  return table;
}

Table target_table(const Report& report) {
  const auto met = std::ranges::count(report.targets, true, &lab::Target::met);
  Table table = {
      absl::StrFormat("Targets: %d met, %d missed", met, std::ssize(report.targets) - met),
      {{"Target", "Where", "Measured", "Needed", "Verdict", "Detail"}}};
  for (const lab::Target& target : report.targets) {
    table.rows.push_back(
        {target.name, target.where,
         absl::StrFormat("%.*f", target.measured == std::floor(target.measured) ? 0 : 3,
                         target.measured),
         target.relation + " " + number(target.limit), target.met ? "met" : "MISSED",
         target.detail});
  }
  return table;
}

}  // namespace

std::string number(Figure value, double scale, const std::string& unit) {
  if (!value) return "-";
  const double size = std::abs(*value * scale);
  if (size != 0 && size < 0.001) return absl::StrFormat("%.1e%s", *value * scale, unit);
  const int decimals = size == 0 ? 0
                                 : static_cast<int>(size < 100) + static_cast<int>(size < 10) +
                                       static_cast<int>(size < 0.1);
  return absl::StrFormat("%.*f%s", decimals, *value * scale, unit);
}

std::string percent(Figure value) { return value ? absl::StrFormat("%.0f %%", 100 * *value) : "-"; }

std::string time_text(Figure ns) { return scaled(ns, {"ns", "us", "ms", "s"}); }

std::vector<lab::Cell> cells_of(const Report& report) {
  std::vector<lab::Cell> cells;
  for (const lab::Result& result : report.results) {
    if (std::ranges::count(cells, result.cell) == 0) cells.push_back(result.cell);
  }
  return cells;
}

std::array<std::string, 2> describe_conditions(const lab::Conditions& c) {
  return {absl::StrFormat("%s, %d cores, %s apart (%s afterwards). %s, %s, %s.", c.processor,
                          c.cores, time_text(c.core_to_core_ns), time_text(c.core_to_core_after_ns),
                          c.system, c.compiler, c.date),
          absl::StrFormat("Throughputs are medians of %d interleaved runs of %d ms, each after at "
                          "least %d ms of warm-up.%s",
                          c.repeats, c.duration_ms, c.warm_up_ms,
                          c.complete ? "" : " INTERRUPTED: the run is incomplete.")};
}

std::vector<Table> result_tables(const Report& report) {
  std::vector<Table> tables;
  for (const lab::Cell& cell : cells_of(report)) {
    Table table = {
        cell.text(),
        {{"Subject", "M calls/s", "Spread", "x mutex", "x best lock", "Overhead", "Of ceiling",
          "p50", "p99", "p99.9", "Max", "Fairness", "Peak", "Copies", "Replays", "Helps"}}};
    Figure offered;
    for (const lab::Result& r : report.results) {
      if (r.cell != cell) continue;
      if (r.offered_rate) offered = r.offered_rate;
      table.rows.push_back(
          {r.subject, r.error ? "FAILED: " + *r.error : number(r.throughput, 1e-6),
           percent(r.spread), number(r.of_mutex), number(r.of_best_lock), number(r.overhead),
           percent(r.of_ceiling), time_text(r.p50_ns), time_text(r.p99_ns), time_text(r.p999_ns),
           time_text(r.max_ns), number(r.fairness), scaled(r.peak_bytes, {"B", "kB", "MB", "GB"}),
           number(r.copies_per_call), number(r.replays_per_call), number(r.helps_per_call)});
    }
    if (offered) table.caption += "; latency at " + number(offered, 1e-6, " M calls/s");
    tables.push_back(table);
  }
  return tables;
}

std::vector<Table> deadline_tables(const Report& report) {
  std::vector<Table> tables;
  for (const lab::Deadline& d : report.deadlines) {
    if (tables.empty() || tables.back().caption != d.text()) {
      tables.push_back({d.text(),
                        {{"Subject", "Calls", "p50", "p90", "p99", "Max", "Waking p90",
                          "First call", "Writer, M/s", "Heap calls", "Copies", "Replays",
                          "System calls", "Calls that copy"}}});
    }
    tables.back().rows.push_back(
        {d.subject, d.error ? "FAILED: " + *d.error : std::to_string(d.calls), time_text(d.p50_ns),
         time_text(d.p90_ns), time_text(d.p99_ns), time_text(d.max_ns), time_text(d.waking_p90_ns),
         time_text(d.first_ns), number(d.writer_throughput, 1e-6), number(d.heap_calls_per_call),
         number(d.copies_per_call), number(d.replays_per_call), number(d.system_calls_per_call),
         number(d.copying_share, 100, " %")});
  }
  return tables;
}

std::vector<Table> overview_tables(const Report& report) {
  std::vector<Table> tables;
  for (const Table& table : {advice_table(report), stall_table(report), simulated_table(report),
                             change_table(report), target_table(report)}) {
    if (table.rows.size() > 1) tables.push_back(table);
  }
  return tables;
}

}  // namespace waitless::internal::bench
