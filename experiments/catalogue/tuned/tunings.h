// Logs and patience so small that a few calls reach every path of the shipped constructions.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_TUNED_TUNINGS_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_TUNED_TUNINGS_H_

#include <chrono>
#include <cstdint>

#include "waitless/universal/internal/advice/tuning.h"

namespace waitless::catalogue::tunings {

// Three entries a segment. Nobody waits, and housekeeping does not come round.
inline constexpr internal::Tuning tiny{.min_entries = 3, .max_entries = 3, .fast_rounds = 1};

// Records of different sizes share an arena, and a caller soon gives up a replica that is behind.
inline constexpr internal::Tuning roomy{
    .min_entries = 4, .max_entries = 4, .fast_rounds = 2, .near_lag = 1};

// Every update asks for help.
inline constexpr internal::Tuning announced{.min_entries = 3, .max_entries = 3, .fast_rounds = 0};

// Checkpoints are made as for a large object, after each update.
inline constexpr internal::Tuning large{.min_entries = 3,
                                        .max_entries = 3,
                                        .fast_rounds = 1,
                                        .slow_copy = {},
                                        .near_lag = 0,
                                        .far_lag = 1};

// Each call does housekeeping, which frees idle replicas and a retired segment's updates.
inline constexpr internal::Tuning tidy{.min_entries = 4,
                                       .max_entries = 4,
                                       .fast_rounds = 3,
                                       .housekeeping_calls = 1,
                                       .idle_after = {}};

// Every thread is busy and finds its rivals so, and a lag of one shows that the cores are crowded.
inline constexpr internal::Tuning eager{.min_entries = 5,
                                        .max_entries = 5,
                                        .fast_rounds = 3,
                                        .slow_copy = {},
                                        .near_lag = 0,
                                        .far_lag = 0,
                                        .tick = std::chrono::microseconds(100),
                                        .busy_updates = 0,
                                        .max_looks = 2,
                                        .housekeeping_calls = 1,
                                        .time_slice = std::chrono::microseconds(20),
                                        .max_yields = 1};

// The same tuning, with segments of that many entries.
constexpr internal::Tuning with_entries(internal::Tuning tuning, std::uint32_t entries) {
  tuning.min_entries = tuning.max_entries = entries;
  return tuning;
}

}  // namespace waitless::catalogue::tunings

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_TUNED_TUNINGS_H_
