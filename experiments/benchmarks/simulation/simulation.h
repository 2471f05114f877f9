// Past this machine's cores: counts what an update of a counter costs under the simulator.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_SIMULATION_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_SIMULATION_H_

#include <cstddef>
#include <string>

#include "waitless/experiments/lab/report.h"

namespace waitless::internal::bench {

inline constexpr std::size_t most_simulated_threads = 64;

bool can_simulate(const std::string& subject);

// Each thread has a core of its own and computes for `work_ns` between its updates. The same
// arguments give the same counts. Throws if the simulator finds a fault, or two updates return the
// same value.
lab::Simulated simulate(const std::string& subject, std::size_t threads, std::size_t work_ns = 0);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_SIMULATION_H_
