// The subjects linked into the program. A subject is added by one source file that holds:
//
//   const Registration mine({.name = "mine", .measure = measure<Mine>});

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_

#include <string_view>
#include <vector>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/sample.h"
#include "waitless/experiments/benchmarks/subject.h"

namespace waitless::bench {

struct SubjectEntry {
  std::string_view name;
  Measurement (*measure)(const Setup&) = nullptr;
  // Columns are ordered by rank. The default comes after the peers and before the ceiling.
  int rank = 50;
  bool (*runs_in)(const Cell&) = [](const Cell& /*cell*/) { return true; };
};

class Registration {
 public:
  explicit Registration(const SubjectEntry& entry) noexcept;
};

// In the order of their columns.
const std::vector<SubjectEntry>& registered_subjects();

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_
