// The model checker. It runs the code of a claim under many schedules, on simulated threads.
//
//   const waitless::Report report = waitless::check(
//       waitless::claims::consensus<waitless::CasConsensus<int, waitless::SimulatedMemory>>(),
//       {.threads = 4});
//   EXPECT_TRUE(report.holds()) << report;
//
// The caller must ensure that the code does the same whenever it is given the same schedule: no
// clocks, random numbers or variables that outlive a run, other than through Memory.

#ifndef WAITLESS_PROOFS_CHECK_H_
#define WAITLESS_PROOFS_CHECK_H_

#include <string_view>

#include "waitless/proofs/check_options.h"
#include "waitless/proofs/claim.h"
#include "waitless/proofs/report.h"

namespace waitless {

// Throws std::invalid_argument for options that make no sense.
Report check(const Claim& claim, const CheckOptions& options = {});

// Runs one schedule from a counterexample, which has its own scenario and bounds. Throws InputError
// if it is malformed, or does not fit this code.
Report replay(const Claim& claim, std::string_view schedule);

}  // namespace waitless

#endif  // WAITLESS_PROOFS_CHECK_H_
