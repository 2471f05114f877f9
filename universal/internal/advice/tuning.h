// The engine's sizes and thresholds. Any valid values keep it linearizable and wait-free; tests use
// tiny ones, to reach in a few steps the paths that real runs rarely take.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_TUNING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_TUNING_H_

#include <chrono>
#include <cstdint>

namespace waitless::internal {

using Duration = std::chrono::nanoseconds;

struct Tuning {
  // Entries in a segment of the log, at least 2. The smallest keeps an idle counter within 16 KiB,
  // and four of the largest fit in 4 MiB.
  std::uint32_t min_entries = 64;
  std::uint32_t max_entries = 32768;

  // Rounds of the fast path, after which an update is announced.
  std::uint32_t fast_rounds = 8;
  // Times that a caller looks through the slots before it makes others wait their turn.
  std::uint32_t hopeful_scans = 1;

  // An object that takes this long to copy gets its checkpoints by replay.
  Duration slow_copy = std::chrono::microseconds(100);

  // The updates that any caller replays rather than share a replica, and that a busy one does.
  std::uint32_t near_lag = 8;
  std::uint32_t far_lag = 1024;

  // The unit of time, never 0. A thread is busy if it calls once in each, on average. A waiter
  // looks at the log once in each, and advancing the checkpoint should take no longer.
  Duration tick = std::chrono::microseconds(4);
  // The updates in one tick for which a rival is left to run alone, and the most looks at it.
  std::uint32_t busy_updates = 12;
  std::uint32_t max_looks = 100;

  // Calls by one thread between its rounds of housekeeping: a power of two.
  std::uint32_t housekeeping_calls = 64;
  // How long a busy thread keeps a crowded core: well under a scheduler's time slice.
  Duration time_slice = std::chrono::microseconds(500);
  std::uint32_t max_yields = 8;  // In one call.
  // How long a replica may go unused.
  Duration idle_after = std::chrono::milliseconds(50);
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_TUNING_H_
