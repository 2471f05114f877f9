// Chooses the calls that the runs of a check make.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_SCENARIOS_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_SCENARIOS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "waitless/proofs/check_options.h"
#include "waitless/proofs/internal/definition.h"
#include "waitless/proofs/internal/run/plan.h"

namespace waitless::internal {

struct Scenarios {
  std::vector<Plan> plans;
  std::string text;  // Which they are, for the report's bounds.
};

// Throws std::invalid_argument if the options do not fit the claim.
Scenarios choose_scenarios(const Definition& definition, const CheckOptions& options);

// An endless plan, and the thread whose first call is to be starved.
struct Contest {
  Plan plan;
  std::uint32_t victim = 0;

  friend bool operator==(const Contest&, const Contest&) = default;
};

// None if no progress is claimed, or if each thread can call only once.
std::vector<Contest> choose_contests(const Definition& definition, const CheckOptions& options,
                                     const Scenarios& scenarios);

// Throws std::invalid_argument if the plan has a call that the claim lacks, or on the wrong thread.
void require_fit(const Definition& definition, const Plan& plan);

Scenario spell_out(const Definition& definition, const Plan& plan);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_SCENARIOS_H_
