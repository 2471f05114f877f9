#include "waitless/experiments/lab/report.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <string>

#include "waitless/experiments/lab/internal/output/summary.h"
#include "waitless/experiments/lab/internal/output/tables.h"
#include "waitless/experiments/lab/internal/session.h"

namespace waitless::lab {
namespace {

using internal::bench::Table;

// Names come from users and from saved runs, and must not drive the terminal.
std::string printable(std::string text) {
  for (char& each : text) {
    if (static_cast<unsigned char>(each) < ' ') each = ' ';
  }
  return text;
}

std::string text_of(const Table& table) {
  std::vector<std::size_t> widths(table.rows.front().size());
  for (const std::vector<std::string>& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text = "\n" + printable(table.caption) + "\n";
  for (const std::vector<std::string>& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i)
      text += "  " + printable(row[i]) + std::string(widths[i] - row[i].size(), ' ');
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

Figure divided(Figure top, Figure bottom) {
  return top && bottom > 0 ? Figure(*top / *bottom) : std::nullopt;
}

// One repeat shows no spread, so it shows no change either.
std::string verdict_of(const std::vector<double>& before, const std::vector<double>& after) {
  if (before.size() < 2 || after.size() < 2) return "too few repeats";
  if (std::ranges::min(after) > std::ranges::max(before)) return "faster";
  return std::ranges::max(after) < std::ranges::min(before) ? "slower" : "within spread";
}

}  // namespace

std::string Cell::text() const {
  return absl::StrFormat("%s%s%s, %.4g %% updates, %d thread%s%s", workload,
                         size == 0 ? "" : " " + std::to_string(size),
                         keys == "uniform" ? "" : " " + keys, update_percent, threads,
                         threads == 1 ? "" : "s",
                         work_ns == 0 ? "" : ", " + std::to_string(work_ns) + " ns of work");
}

std::string Deadline::text() const {
  return absl::StrFormat("%s%s%s, %d %s%s every %d ms, %d ns of work", cell.workload,
                         cell.size == 0 ? "" : " " + std::to_string(cell.size),
                         cell.keys == "uniform" ? "" : " " + cell.keys, burst, call,
                         burst == 1 ? "" : "s", period_ms, cell.work_ns);
}

void Report::compare_with(const Report& earlier) {
  changes.clear();
  const std::string warning =
      "the two runs were measured by different methods, so their figures do not compare: in "
      "release 0.1 every call travelled as four bytes, and now it has real arguments and results";
  std::erase(warnings, warning);
  if (earlier.conditions.method != conditions.method) warnings.push_back(warning);
  for (const Result& now : results) {
    const Result* then = internal::bench::find_result(earlier.results, now.cell, now.subject);
    if (then == nullptr || !then->throughput || !now.throughput) continue;
    changes.push_back({.cell = now.cell,
                       .subject = now.subject,
                       .before = then->throughput,
                       .after = now.throughput,
                       .ratio = divided(now.throughput, then->throughput),
                       .of_mutex_ratio = divided(now.of_mutex, then->of_mutex),
                       .p999_ratio = divided(now.p999_ns, then->p999_ns),
                       .verdict = verdict_of(then->repeats, now.repeats)});
  }
}

std::string Report::text() const {
  std::string text;
  for (const std::string& line : internal::bench::describe_conditions(conditions))
    text += printable(line) + "\n";
  for (const auto tables : {internal::bench::result_tables, internal::bench::deadline_tables,
                            internal::bench::overview_tables}) {
    for (const Table& table : tables(*this)) text += text_of(table);
  }
  const internal::bench::Summary summary = internal::bench::summarize(*this);
  if (summary.table.rows.size() > 1) text += text_of(summary.table);
  if (!summary.notes.empty() || !warnings.empty()) text += '\n';
  for (const std::string& note : summary.notes) text += printable(note) + "\n";
  for (const std::string& warning : warnings) text += "Warning: " + printable(warning) + "\n";
  return text;
}

}  // namespace waitless::lab
