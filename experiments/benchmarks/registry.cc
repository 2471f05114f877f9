#include "waitless/experiments/benchmarks/registry.h"

#include <algorithm>
#include <vector>

namespace waitless::bench {
namespace {

std::vector<SubjectEntry>& entries() {
  static std::vector<SubjectEntry> all;
  return all;
}

}  // namespace

Registration::Registration(const SubjectEntry& entry) noexcept {
  entries().insert(std::ranges::upper_bound(entries(), entry.rank, {}, &SubjectEntry::rank), entry);
}

const std::vector<SubjectEntry>& registered_subjects() { return entries(); }

}  // namespace waitless::bench
