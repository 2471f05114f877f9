// A report as tables of text, which the terminal and the page both show.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_TABLES_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_TABLES_H_

#include <array>
#include <string>
#include <vector>

#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

struct Table {
  std::string caption;
  std::vector<std::vector<std::string>> rows;  // The first is the heading.
};

// Each gives "-" for no figure. A number has three significant digits, or more before the point.
std::string number(lab::Figure value, double scale = 1, const std::string& unit = "");
std::string percent(lab::Figure value);
std::string time_text(lab::Figure ns);

// Those that have results, in order.
std::vector<lab::Cell> cells_of(const lab::Report& report);

// Two lines: the machine, and the method.
std::array<std::string, 2> describe_conditions(const lab::Conditions& conditions);

// One for each cell.
std::vector<Table> result_tables(const lab::Report& report);

// One for each cell of the deadline experiment.
std::vector<Table> deadline_tables(const lab::Report& report);

// The advice, the stalls, the simulation, the changes and the targets: those that there are.
std::vector<Table> overview_tables(const lab::Report& report);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_TABLES_H_
