#include "waitless/proofs/numbers/hierarchy.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "waitless/proofs/numbers/builtin.h"
#include "waitless/proofs/numbers/internal/families.h"
#include "waitless/proofs/numbers/internal/time_left.h"

namespace waitless {

std::vector<CheckedNumber> consensus_hierarchy(const NumberOptions& options,
                                               std::size_t check_threads) {
  using internal::numbers::Family;
  const internal::numbers::TimeLeft time(options.limits);
  std::multimap<std::pair<std::size_t, bool>, CheckedNumber> by_level;
  for (const Family& family : internal::numbers::families()) {
    std::vector<Family::Sample> samples = family.samples;
    if (samples.empty()) samples.push_back({family.pattern});
    for (const Family::Sample& sample : samples) {
      NumberOptions own{options.max_threads, options.max_cases, time.limits()};
      if (sample.max_threads != 0) own.max_threads = std::min(own.max_threads, sample.max_threads);
      if (options.limits.on_progress) {
        options.limits.on_progress(sample.name);
        own.limits.on_progress = [&](std::string_view line) {
          options.limits.on_progress(sample.name + (": " + std::string(line)));
        };
      }
      CheckedNumber row = checked_number(builtin_type(sample.name), own, check_threads);
      const std::pair level(row.number.lower, !row.number.exact());
      by_level.emplace(level, std::move(row));
    }
  }
  std::vector<CheckedNumber> rows;
  rows.reserve(by_level.size());
  for (auto& [level, row] : by_level) rows.push_back(std::move(row));
  return rows;
}

}  // namespace waitless
