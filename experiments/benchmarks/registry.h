// The subjects linked into the command. One is added by a source file that holds:
//
//   const Registration mine({{.name = "mine", .make = general<Mine>()}});
//
// subject.h says what Mine must have. For a file outside the tree, see WAITLESS_EXTRA_SUBJECTS.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_

#include <initializer_list>
#include <vector>

#include "waitless/experiments/benchmarks/workloads/calls.h"
#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {

// Builds S(setup, options...) for any built-in workload.
template <Measurable S, Storable... Options>
auto general(const Options&... options) {
  return maker<S, BuiltInCalls>(options...);
}

class Registration {
 public:
  explicit Registration(std::initializer_list<Subject> subjects);
};

// The lab's own, and then the registered ones by family.
std::vector<Subject> all_subjects();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_REGISTRY_H_
