#include "waitless/experiments/benchmarks/registry.h"

#include <algorithm>

#include "waitless/experiments/benchmarks/subjects/general.h"

namespace waitless::internal::bench {
namespace {

std::vector<Subject>& registered() {
  static std::vector<Subject> all;
  return all;
}

}  // namespace

Registration::Registration(std::initializer_list<Subject> subjects) {
  for (const Subject& subject : subjects)
    registered().insert(
        std::ranges::upper_bound(registered(), subject.family, {}, &Subject::family), subject);
}

std::vector<Subject> all_subjects() {
  std::vector<Subject> all = built_in_locks();
  for (const Subject& subject : built_in_constructions()) all.push_back(subject);
  all.insert(all.end(), registered().begin(), registered().end());
  return all;
}

}  // namespace waitless::internal::bench
