// The subjects linked into the command. One is added by a source file that holds:
//
//   const Registration mine({{.name = "mine", .make = make<Mine>}});
//
// subject.h says what Mine must have. For a file outside the tree, see WAITLESS_EXTRA_SUBJECTS.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_

#include <initializer_list>
#include <vector>

#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {

class Registration {
 public:
  explicit Registration(std::initializer_list<Subject> subjects);
};

// The general ones, and then the registered ones by family.
std::vector<Subject> all_subjects();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_
