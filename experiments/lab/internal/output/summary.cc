#include "waitless/experiments/lab/internal/output/summary.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <tuple>

namespace waitless::internal::bench {
namespace {

constexpr std::size_t most_summarized = 12;

// One subject's figures from all over the run.
struct Gathered {
  std::string subject;
  std::vector<double> alone = {};  // Multiples of std::mutex's throughput.
  std::vector<double> shared = {};
  std::vector<double> of_best_lock = {};
  lab::Figure read_p90 = std::nullopt;
  lab::Figure update_p90 = std::nullopt;
  lab::Figure kept = std::nullopt;
  std::size_t cells = 0;
  std::size_t advised = 0;
};

class Gatherer {
 public:
  explicit Gatherer(const lab::Report& report) {
    for (const lab::Result& result : report.results) add(result);
    for (const lab::Cell& cell : cells_of(report)) {
      if (const auto advised = report.best(cell)) ++of(advised->subject).advised;
    }
    for (const lab::Deadline& deadline : report.deadlines) {
      Gathered& row = of(deadline.subject);
      lab::Figure& worst = deadline.call == "read" ? row.read_p90 : row.update_p90;
      worst = std::max(worst, deadline.p90_ns);
    }
    for (const lab::Stall& stall : report.stalls) {
      lab::Figure& worst = of(stall.subject).kept;
      if (stall.kept) worst = std::min(*stall.kept, worst.value_or(*stall.kept));
    }
  }

  // Means over different cells do not compare, so a subject that ran in few is left out.
  std::vector<Gathered> rows() && {
    std::size_t most_cells = 0;
    for (const Gathered& row : rows_) most_cells = std::max(most_cells, row.cells);
    std::erase_if(rows_, [&](const Gathered& row) {
      return 2 * row.cells < most_cells && !row.read_p90 && !row.update_p90;
    });
    std::ranges::sort(rows_, {}, [](const Gathered& row) {
      const lab::Figure mean = geometric_mean(row.shared.empty() ? row.alone : row.shared);
      return std::tuple(-mean.value_or(0), row.read_p90, row.subject);
    });
    return std::move(rows_);
  }

 private:
  Gathered& of(const std::string& subject) {
    const auto [place, added] = places_.try_emplace(subject, rows_.size());
    if (added) rows_.push_back({.subject = subject});
    return rows_[place->second];
  }

  void add(const lab::Result& result) {
    if (result.family == "reference") return;
    Gathered& row = of(result.subject);
    const bool shared = result.cell.threads > 1;
    ++row.cells;
    if (result.of_mutex) (shared ? row.shared : row.alone).push_back(*result.of_mutex);
    if (result.of_best_lock && shared) row.of_best_lock.push_back(*result.of_best_lock);
  }

  std::map<std::string, std::size_t> places_;
  std::vector<Gathered> rows_;
};

template <std::ranges::range Records>
std::ptrdiff_t failures_in(const Records& records) {
  return std::ranges::count_if(records, [](const auto& each) { return each.error.has_value(); });
}

void drop_empty_columns(Table& table) {
  for (std::size_t column = table.rows.front().size() - 1; column > 0; --column) {
    const auto has_figure = [&](const std::vector<std::string>& row) { return row[column] != "-"; };
    if (std::any_of(table.rows.begin() + 1, table.rows.end(), has_figure)) continue;
    for (std::vector<std::string>& row : table.rows)
      row.erase(row.begin() + static_cast<std::ptrdiff_t>(column));
  }
}

}  // namespace

lab::Figure geometric_mean(const std::vector<double>& values) {
  if (values.empty()) return std::nullopt;
  double log_sum = 0;
  for (const double value : values) log_sum += std::log(value);
  return std::exp(log_sum / static_cast<double>(values.size()));
}

Summary summarize(const lab::Report& report) {
  Summary summary = {{"Summary",
                      {{"Subject", "Alone", "Shared", "Worst", "x best lock", "Read p90",
                        "Update p90", "Kept", "Advised"}}},
                     {}};
  const std::vector<Gathered> rows = Gatherer(report).rows();
  for (std::size_t index = 0; index < std::min(rows.size(), most_summarized); ++index) {
    const Gathered& row = rows[index];
    summary.table.rows.push_back(
        {row.subject, number(geometric_mean(row.alone)), number(geometric_mean(row.shared)),
         row.shared.empty() ? "-" : number(std::ranges::min(row.shared)),
         number(geometric_mean(row.of_best_lock)), time_text(row.read_p90),
         time_text(row.update_p90), percent(row.kept),
         row.cells == 0 ? "-" : absl::StrFormat("%d of %d", row.advised, row.cells)});
  }
  drop_empty_columns(summary.table);
  if (!report.results.empty()) {
    summary.notes = {
        "Alone and Shared are throughput over std::mutex's, on one thread and on several, as "
        "geometric",
        "means. Worst is the lowest cell on several. Advised counts the cells in which to choose "
        "it."};
  }
  if (!report.deadlines.empty())
    summary.notes.emplace_back(
        "A p90 is that of a thread that sleeps beside a busy writer, in its worst cell.");
  if (!report.stalls.empty())
    summary.notes.emplace_back(
        "Kept is the others' throughput while one thread is frozen in an update.");
  if (rows.size() > most_summarized)
    summary.notes.push_back(
        absl::StrFormat("%d slower subjects are not shown.", rows.size() - most_summarized));
  if (const auto failures =
          failures_in(report.results) + failures_in(report.stalls) + failures_in(report.deadlines))
    summary.notes.push_back(absl::StrFormat("FAILED: %d of the runs above.", failures));
  if (!report.targets.empty()) {
    const auto met = std::ranges::count(report.targets, true, &lab::Target::met);
    summary.notes.push_back(
        absl::StrFormat("Targets: %d met, %d missed.", met, std::ssize(report.targets) - met));
  }
  return summary;
}

}  // namespace waitless::internal::bench
