// A whole run on one screen.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_SUMMARY_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_SUMMARY_H_

#include <string>
#include <vector>

#include "waitless/experiments/lab/internal/output/tables.h"
#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

struct Summary {
  Table table;                     // A row for each of at most 12 subjects.
  std::vector<std::string> notes;  // At most 7 lines.
};

Summary summarize(const lab::Report& report);

// Nothing if there are no values.
lab::Figure geometric_mean(const std::vector<double>& values);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_SUMMARY_H_
