// A counter behind each subject that the simulator can run.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_COUNTERS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_COUNTERS_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "waitless/experiments/lab/internal/random.h"
#include "waitless/proofs/internal/definition.h"
#include "waitless/proofs/simulated_memory.h"

namespace waitless::internal::bench {

// In nanoseconds. They decide who steps next and how long a back-off lasts, and are not reported.
inline constexpr std::int64_t step_time = 5;
inline constexpr std::int64_t transfer_time = 100;
inline constexpr std::int64_t pause_time = 20;

// The simulator's variables, with the padding, patience and back-off of real threads.
struct TimedMemory : SimulatedMemory {
  static constexpr bool simulated = false;
  static inline std::int64_t clock = 0;  // Of the thread that is running.
  static inline Random coins{0};

  static std::size_t choose(std::size_t count) { return coins.next() % count; }
  static void spin_hint() { clock += pause_time; }
  static void yield() { clock += pause_time; }
  static std::chrono::nanoseconds now() { return std::chrono::nanoseconds(clock += pause_time); }
};

const std::map<std::string, Definition (*)()>& definitions();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_COUNTERS_H_
