// How far apart the cores are. Closer cores favour a mutex, and a host may move virtual ones.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_CORE_LATENCY_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_CORE_LATENCY_H_

#include <optional>

namespace waitless::internal::bench {

// Nanoseconds for a store on one core to be seen on another, for the first two cores that this
// process may use. Nothing if it cannot place threads on two.
std::optional<double> core_to_core_nanoseconds();

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_CORE_LATENCY_H_
