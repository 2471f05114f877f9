// The lab's own subjects, compiled for the built-in workloads.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_GENERAL_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_GENERAL_H_

#include <vector>

#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {

// The bare class and the locks.
std::vector<Subject> built_in_locks();

// The constructions, their variants and the ceiling.
std::vector<Subject> built_in_constructions();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_GENERAL_H_
