// The built-in workloads.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_WORKLOADS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_WORKLOADS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "waitless/experiments/benchmarks/workloads/calls.h"
#include "waitless/experiments/lab/internal/workload.h"

namespace waitless::internal::bench {

inline constexpr std::size_t most_elements = 4'000'000;

const std::vector<std::string>& workload_names();

// The cell with a size of 0 and uniform keys, where its workload has no use for them.
Cell normalized(Cell cell);

// The last one is kept, since a large one takes long to build.
std::shared_ptr<const Workload> workload_for(const Cell& cell);

// The keys of `map`, which are too long to be stored inside a std::string.
std::shared_ptr<const std::vector<std::string>> key_names(std::uint32_t count);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_WORKLOADS_H_
