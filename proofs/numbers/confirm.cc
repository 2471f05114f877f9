#include "waitless/proofs/numbers/confirm.h"

#include <algorithm>
#include <ostream>

#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"
#include "waitless/proofs/numbers/explain.h"
#include "waitless/proofs/numbers/internal/check_text.h"
#include "waitless/proofs/numbers/internal/range.h"
#include "waitless/proofs/numbers/internal/time_left.h"
#include "waitless/proofs/numbers/program_consensus.h"
#include "waitless/proofs/numbers/table_consensus.h"
#include "waitless/proofs/simulated_memory.h"

namespace waitless {

Claim protocol_claim(const Program& program) {
  return claims::consensus(
      [shared = std::make_shared<const Program>(program)](std::size_t threads) {
        return ProgramConsensus<SimulatedMemory>(threads, shared);
      });
}

Claim protocol_claim(const TransitionTable& type, const Teams& teams) {
  return claims::consensus([rules = TeamRules(type, teams)](std::size_t threads) {
    return TableConsensus<int, SimulatedMemory>(threads, rules);
  });
}

CheckedNumber checked_number(const TransitionTable& type, const NumberOptions& options,
                             std::size_t check_threads) {
  internal::numbers::require_range("the threads to check", check_threads, 0, 14);
  const internal::numbers::TimeLeft time(options.limits);
  CheckedNumber checked{consensus_number(type, options)};
  const ConsensusNumber& number = checked.number;
  const std::size_t threads = std::min(number.lower, check_threads);
  if (threads < 2 || !number.stopped.empty()) return checked;
  checked.checked_threads = threads;
  CheckOptions bounds{.threads = threads, .max_scenarios = 64, .limits = time.limits()};
  if (number.program) {
    checked.check = check(protocol_claim(*number.program), bounds);
    return checked;
  }
  // The tournament elects a thread and never looks at a proposal, so distinct ones stand for all.
  Scenario& distinct = bounds.scenarios.emplace_back();
  for (std::size_t value = 1; value <= threads; ++value) {
    distinct.threads.push_back({"decide(" + to_text(value) + ")"});
  }
  checked.check = check(protocol_claim(type, *number.teams), bounds);
  return checked;
}

std::ostream& operator<<(std::ostream& out, const CheckedNumber& checked) {
  out << checked.number;
  if (!checked.check) return out;
  out << "\nThe checker ran the protocol: "
      << internal::numbers::check_text(*checked.check, checked.checked_threads) << ".\n";
  return checked.check->counterexample ? out << *checked.check : out;
}

}  // namespace waitless
