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

// Two lines: the machine, and the method.
std::array<std::string, 2> describe_conditions(const lab::Conditions& conditions);

// One for each cell.
std::vector<Table> result_tables(const lab::Report& report);

// The advice, the stalls, the simulation, the changes and the targets: those that there are.
std::vector<Table> summary_tables(const lab::Report& report);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_TABLES_H_
