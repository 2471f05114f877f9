// What a construction has done and what it holds.
//
//   waitless::Stats stats = counts.stats();
//
// Exact when no call is in flight. Otherwise each field is a recent value of its own.

#ifndef WAITLESS_UNIVERSAL_STATS_H_
#define WAITLESS_UNIVERSAL_STATS_H_

#include <cstddef>
#include <cstdint>

namespace waitless {

struct Stats {
  std::uint64_t operations = 0;  // Reads, snapshots and updates that were run for their callers.
  std::uint64_t updates = 0;     // The updates among them.
  std::uint64_t helped = 0;      // Updates that another thread put in order for their caller.
  std::size_t replicas = 0;      // Instances of T alive now.
  std::uint64_t copies = 0;      // Times that T was copied to make one.
  // Memory held, with sizeof(T) for each replica. What a T or an argument allocates for itself
  // cannot be seen and is not counted.
  std::size_t bytes = 0;
};

}  // namespace waitless

#endif  // WAITLESS_UNIVERSAL_STATS_H_
