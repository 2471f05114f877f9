#include "waitless/experiments/benchmarks/registry.h"

#include <algorithm>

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
  std::vector<Subject> all = general_subjects();
  all.insert(all.end(), registered().begin(), registered().end());
  return all;
}

}  // namespace waitless::internal::bench
