// The engine's sizes and patience. Any valid values keep it linearizable and wait-free; tests use
// tiny ones, to reach in a few steps the paths that real runs rarely take.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_TUNING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_TUNING_H_

#include <chrono>
#include <cstdint>

namespace waitless::internal {

struct Tuning {
  // Slots in a segment of the log, at least 2. The smallest keeps an idle counter within 16 KiB,
  // and four of the largest fit in 4 MiB.
  std::uint32_t min_slots = 64;
  std::uint32_t max_slots = 32768;

  // Rounds of the fast path, after which an update is announced.
  std::uint32_t fast_rounds = 8;

  // Types of update that may go in a slot without a record, up to 8.
  std::uint32_t shorthands = 8;

  // An object that takes this long to copy gets its checkpoints by replay.
  std::chrono::nanoseconds slow_copy = std::chrono::microseconds(250);
  // Updates between such checkpoints, and the lag at which another seat takes the job over.
  std::uint32_t stride = 16;
  std::uint32_t takeover_lag = 8192;

  // No wait spins more often than this, whatever the clock says.
  std::uint32_t max_spins = 1U << 20U;
  // Slots that an update loses before it stands aside, unless that paid the last time.
  std::uint32_t patient_losses = 5;
  // How often at most, and how far apart, a call that stands aside for rivals looks at the log.
  std::uint32_t aside_looks = 1024;
  std::chrono::nanoseconds aside_interval = std::chrono::microseconds(5);  // Never 0.
  // Rivals that make this many updates in that interval are busy.
  std::uint32_t busy_updates = 16;
  // How long a busy thread has the log to itself while another waits.
  std::chrono::nanoseconds run = std::chrono::microseconds(400);

  // Two replicas that lag by this many updates show that the cores are crowded.
  std::uint32_t handover_lag = 1024;
  // How long a caller keeps a crowded core: well under a scheduler's time slice.
  std::chrono::nanoseconds turn = std::chrono::microseconds(250);
  // How often a caller yields its core at most, while it hopes for another's replica.
  std::uint32_t max_yields = 32;

  // Times that a caller looks through the seats before it makes others wait their turn.
  std::uint32_t hopeful_scans = 1;

  // A thread that is found in one seat twice, this many reads or updates apart, gets it on loan: a
  // power of two, or 0 for never.
  std::uint32_t lending_calls = 1024;
  // How many seats may be on loan, up to 16.
  std::uint32_t passes = 16;

  // A seat looks for idle replicas once in this many reads or updates: a power of two.
  std::uint32_t idle_check_calls = 1U << 14U;
  std::chrono::nanoseconds idle_after = std::chrono::milliseconds(50);
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_TUNING_H_
