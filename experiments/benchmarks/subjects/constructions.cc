#include "waitless/experiments/lab/internal/subjects/constructions.h"

#include "waitless/experiments/benchmarks/subjects/general.h"
#include "waitless/experiments/benchmarks/workloads/calls.h"
#include "waitless/experiments/lab/internal/subjects/ceiling.h"

namespace waitless::internal::bench {

std::vector<Subject> built_in_constructions() {
  std::vector<Subject> all = construction_subjects<BuiltInCalls>();
  all.push_back(ceiling_subject<BuiltInCalls>());
  return all;
}

}  // namespace waitless::internal::bench
