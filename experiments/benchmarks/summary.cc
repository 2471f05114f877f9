#include "waitless/experiments/benchmarks/summary.h"

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/sample.h"
#include "waitless/experiments/benchmarks/table.h"
#include "waitless/experiments/benchmarks/targets.h"

namespace waitless::bench {
namespace {

constexpr const char* absent = "-";

// The repeats of one subject in one cell.
struct Repeats {
  std::vector<double> rates;
  std::vector<double> slowest_shares;
  std::vector<double> cores_used;
  std::vector<double> helped;
  std::vector<double> copies;
};

using CellResults = std::map<std::string_view, Repeats>;
using Results = std::map<Cell, CellResults>;

Results group(const std::vector<Sample>& samples) {
  Results results;
  for (const auto& [cell, subject, measurement] : samples) {
    Repeats& repeats = results[cell][subject];
    repeats.rates.push_back(measurement.calls_per_second);
    repeats.slowest_shares.push_back(measurement.slowest_share);
    repeats.cores_used.push_back(measurement.cores_used);
    repeats.helped.push_back(static_cast<double>(measurement.effort.helped));
    repeats.copies.push_back(static_cast<double>(measurement.effort.copies));
  }
  return results;
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  const std::size_t count = values.size();
  return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

std::optional<double> rate_of(const CellResults& results, std::string_view subject) {
  const auto found = results.find(subject);
  return found == results.end() ? std::nullopt : std::optional(median(found->second.rates));
}

std::string mops(std::optional<double> rate) { return rate ? fixed(*rate / 1e6, 1) : absent; }

std::string percent(double fraction) { return fixed(100 * fraction, 0) + " %"; }

Row heading(const Row& columns) {
  Row row = {"Workload", "Updates", "Threads"};
  row.insert(row.end(), columns.begin(), columns.end());
  return row;
}

Row row_for(const Cell& cell) {
  return {std::string(name_of(cell.workload)), std::to_string(cell.update_percent) + " %",
          std::to_string(cell.threads)};
}

std::string judge(bool met, Summary& summary) {
  ++(met ? summary.met : summary.missed);
  return verdict(met);
}

void add_section(const std::string& caption, const std::vector<Row>& rows, Summary& summary) {
  if (rows.size() > 1) {
    summary.markdown += caption + "\n\n" + markdown_table(rows) + "\n";
  }
}

// The subjects that are compared with the mutex and were run somewhere.
Row compared_subjects(const Results& results, const std::vector<std::string_view>& subjects) {
  Row compared;
  for (const std::string_view subject : subjects) {
    const auto ran = [&](const auto& entry) { return entry.second.contains(subject); };
    if (subject != mutex_subject && std::ranges::count(max_threads_subjects, subject) == 0 &&
        std::ranges::any_of(results, ran)) {
      compared.emplace_back(subject);
    }
  }
  return compared;
}

void add_throughput(const Results& results, const Row& subjects, Summary& summary) {
  std::vector<Row> rows = {heading({std::string(mutex_subject) + " Mops/s"})};
  rows.front().insert(rows.front().end(), subjects.begin(), subjects.end());
  for (const auto& [cell, cell_results] : results) {
    const std::optional<double> mutex = rate_of(cell_results, mutex_subject);
    bool any = mutex.has_value();
    Row row = row_for(cell);
    row.push_back(mops(mutex));
    for (const std::string& subject : subjects) {
      if (const std::optional<double> rate = rate_of(cell_results, subject)) {
        row.push_back(mutex ? fixed(*rate / *mutex, 2) : mops(rate) + " Mops/s");
        any = true;
      } else {
        row.emplace_back(absent);
      }
    }
    if (any) {
      rows.push_back(row);
    }
  }
  add_section("Throughput as a multiple of std::mutex:", rows, summary);
}

// The highest rate less the lowest, as a fraction of the median.
double spread(const std::vector<double>& rates) {
  return (std::ranges::max(rates) - std::ranges::min(rates)) / median(rates);
}

void add_wait_free(const Results& results, Summary& summary) {
  std::vector<Row> rows = {
      heading({"Mops/s", "Spread", "Of ceiling", "Target", "Slowest thread (worst run)", "Helped",
               "Copies", "Cores used"})};
  for (const auto& [cell, cell_results] : results) {
    if (!cell_results.contains(wait_free_subject)) {
      continue;
    }
    const Repeats& repeats = cell_results.at(wait_free_subject);
    const double rate = median(repeats.rates);
    const std::optional<double> ceiling = rate_of(cell_results, ceiling_subject);
    const std::optional<double> target = ceiling_share_target(cell);

    std::string against_target = target ? percent(*target) : absent;
    if (target) {
      against_target += ' ' + (ceiling ? judge(rate >= *target * *ceiling, summary) : "not judged");
    }
    std::string fairness = absent;
    if (cell.threads > 1) {
      const double share = median(repeats.slowest_shares);
      fairness = fixed(share, 2) + " (" + fixed(std::ranges::min(repeats.slowest_shares), 2) +
                 ") " + judge(share >= slowest_share_target, summary);
    }
    Row row = row_for(cell);
    row.insert(row.end(), {mops(rate), percent(spread(repeats.rates)),
                           ceiling ? percent(rate / *ceiling) : absent, against_target, fairness,
                           fixed(median(repeats.helped), 0), fixed(median(repeats.copies), 0),
                           fixed(median(repeats.cores_used), 1)});
    rows.push_back(row);
  }
  add_section("WaitFree against its targets; the slowest thread needs " +
                  fixed(slowest_share_target, 2) + " of an even share:",
              rows, summary);
}

void add_max_threads(const Results& results, Summary& summary) {
  std::vector<Row> rows = {heading(Row(max_threads_subjects.begin(), max_threads_subjects.end()))};
  for (const auto& [cell, cell_results] : results) {
    const std::optional<double> base = rate_of(cell_results, max_threads_subjects.front());
    bool any = false;
    Row row = row_for(cell);
    for (const std::string_view subject : max_threads_subjects) {
      const std::optional<double> rate = rate_of(cell_results, subject);
      any = any || rate.has_value();
      if (!rate) {
        row.emplace_back(absent);
      } else if (!base || subject == max_threads_subjects.front()) {
        row.push_back(fixed(1e9 * cell.threads / *rate, 1) + " ns");
      } else {
        const double cost = *base / *rate;
        row.push_back(fixed(cost, 2) + ' ' + judge(cost <= max_threads_cost_limit, summary));
      }
    }
    if (any) {
      rows.push_back(row);
    }
  }
  add_section("Cost of a WaitFree call as a multiple of the first column, at most " +
                  fixed(max_threads_cost_limit, 2) + ":",
              rows, summary);
}

}  // namespace

Summary summarize(const std::vector<Sample>& samples,
                  const std::vector<std::string_view>& subjects) {
  const Results results = group(samples);
  Summary summary;
  add_throughput(results, compared_subjects(results, subjects), summary);
  add_wait_free(results, summary);
  add_max_threads(results, summary);
  return summary;
}

}  // namespace waitless::bench
