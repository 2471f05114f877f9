// How far apart the cores are. Closer cores favour a mutex, and a host may move virtual ones.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_CORE_LATENCY_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_CORE_LATENCY_H_

#include <cstddef>
#include <optional>
#include <vector>

namespace waitless::internal::bench {

// Those that the calling thread may run on.
std::vector<std::size_t> usable_cores();

// Confines the calling thread to the core, if it may.
bool move_to(std::size_t core);

// Nanoseconds for a store on one core to be seen on another, for the first two cores that this
// process may use. Nothing if it cannot place threads on two.
std::optional<double> core_to_core_nanoseconds();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_CORE_LATENCY_H_
