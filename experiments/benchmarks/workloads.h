// The built-in workloads. Each update returns what it added to the state's digest.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "waitless/experiments/lab/internal/workload.h"

namespace waitless::internal::bench {

inline constexpr std::size_t most_elements = 4'000'000;

const std::vector<std::string>& workload_names();

// The cell with a size of 0 and uniform keys, where its workload has no use for them.
Cell normalized(Cell cell);

// The last one is kept, since a large one takes long to build.
std::shared_ptr<const Workload> workload_for(const Cell& cell);

// The hash map's keys, which are too long to be stored inside a std::string.
std::shared_ptr<const std::vector<std::string>> key_names(std::uint32_t count);

// What an element adds to a digest.
constexpr Value weight_of(std::uint64_t key) { return key + 1; }

struct Transfer {
  static constexpr Value opening_balance = 1000;

  Transfer(Operation operation, std::size_t accounts) : from(operation.key()) {
    const std::uint64_t bits = Random(operation.bits()).next();
    to = from + 1 + Random::scale(bits, static_cast<std::uint32_t>(accounts - 1));
    if (to >= accounts) to -= accounts;
    amount = bits >> 58U;
  }

  [[nodiscard]] Value effect() const { return amount * (weight_of(to) - weight_of(from)); }

  std::size_t from;
  std::size_t to;
  Value amount;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_H_
