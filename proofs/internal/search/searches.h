// The ways to search the schedules of one scenario. Each is in a file of its own.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_SEARCHES_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_SEARCHES_H_

#include <cstddef>
#include <cstdint>
#include <limits>

#include "waitless/proofs/internal/run/plan.h"
#include "waitless/proofs/internal/search/runner.h"

namespace waitless::internal {

inline constexpr std::uint64_t any_effort = std::numeric_limits<std::uint64_t>::max();

// One run for each execution graph. Gives up after `effort` steps.
Outcome search_exhaustively(Runner& runner, const Plan& plan, Rules rules, std::uint64_t effort);

// Every schedule with at most so many preemptions, stale accesses, failures and crashes.
Outcome search_bounded(Runner& runner, const Plan& plan, const Rules& rules, std::size_t deviations,
                       std::uint64_t effort);

// One schedule for each of `count` seeds from `seed` on.
Outcome search_randomly(Runner& runner, const Plan& plan, const Rules& rules, std::uint64_t seed,
                        std::size_t count);

// Tries to starve the victim's first call of an endless plan, while the others keep calling.
Outcome search_against(Runner& runner, const Plan& plan, const Rules& rules, std::uint32_t victim,
                       std::uint64_t seed);

// Runs one schedule twice. Gives irreproducible if the runs differ.
Outcome compare_two_runs(Runner& runner, const Plan& plan, const Rules& rules);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_SEARCHES_H_
