#include "waitless/proofs/numbers/number.h"

#include <algorithm>
#include <array>
#include <utility>

#include "waitless/proofs/numbers/internal/discerning.h"
#include "waitless/proofs/numbers/internal/pair_argument.h"
#include "waitless/proofs/numbers/internal/range.h"
#include "waitless/proofs/numbers/internal/reduced.h"
#include "waitless/proofs/numbers/internal/referee.h"
#include "waitless/proofs/numbers/internal/synthesis_loop.h"

namespace waitless::internal::numbers {
namespace {

void take_upper(ConsensusNumber& number, Discerning& found, BoundReason reason) {
  if (!found.refutation) return;
  number.upper = found.largest ? found.largest->threads() : 1;
  number.upper_reason = reason;
  number.refutation = std::move(*found.refutation);
}

void take_lower(ConsensusNumber& number, const std::optional<Teams>& teams) {
  if (!teams) return;
  number.lower = teams->threads();
  number.lower_reason = BoundReason::discerning;
  number.teams = teams;
}

void bound_readable(ConsensusNumber& number, const Reduced& type, std::size_t max_cases,
                    Watch& watch) {
  Discerning found = search_teams(type, number.max_threads, max_cases, watch);
  take_upper(number, found, BoundReason::not_discerning);
  take_lower(number, found.largest);
}

// Whether the operations that the type does have tell each thread who won.
bool can_referee(const TransitionTable& type, const Teams& teams) {
  try {
    return !Referee(type, teams).rulings().empty();
  } catch (const InputError&) {
    return false;
  }
}

void bound_by_arguments(ConsensusNumber& number, const Reduced& type, std::size_t max_cases,
                        Watch& watch) {
  if (std::optional<PairArgument> argument =
          argue_from_pairs(type, number.max_threads, max_cases, watch)) {
    number.upper = argument->upper;
    number.upper_reason = argument->upper == 2 && argument->sightings == 0
                              ? BoundReason::commute_or_overwrite
                              : BoundReason::fading_difference;
    number.refutation = std::move(argument->refutation);
  }
  if (number.upper == 1U) return;
  Discerning found =
      search_teams(type, number.upper.value_or(number.max_threads), max_cases, watch);
  take_upper(number, found, BoundReason::readable_extension);
  // Teams that discern may need the read that this type lacks.
  if (found.largest && can_referee(number.type, *found.largest)) take_lower(number, found.largest);
}

// Tries small bounds, the smallest first.
std::optional<Program> try_synthesis(ConsensusNumber& number, std::size_t threads, Watch& watch) {
  constexpr Effort effort{.conflicts = 30'000, .clauses = 500'000};
  std::vector<std::string> attempts;
  for (std::size_t steps = 1; steps <= (threads <= 3 ? 3 : 2) && !watch.budget().is_spent();
       ++steps) {
    const SynthesisOptions bounds{
        .threads = threads, .registers = steps == 3 ? threads : 0, .steps = steps};
    try {
      Synthesis found = run_synthesis({number.type}, bounds, effort, watch);
      if (found.program) return std::move(found.program);
      attempts.push_back(found.bounds + ": " +
                         (found.none_exists() ? "none exists" : found.stopped));
    } catch (const InputError& too_large) {
      attempts.push_back(counted(threads, "thread") + ": " + too_large.what());
      break;
    }
  }
  number.attempts = std::move(attempts);
  return std::nullopt;
}

void bound_by_synthesis(ConsensusNumber& number, Watch& watch) {
  const std::size_t most =
      std::min(number.upper.value_or(number.max_threads), Program::max_threads);
  while (number.lower < most) {
    std::optional<Program> program = try_synthesis(number, number.lower + 1, watch);
    if (!program) return;
    number.lower = program->threads();
    number.lower_reason = BoundReason::synthesized;
    number.program = std::move(program);
    number.teams.reset();
  }
}

}  // namespace
}  // namespace waitless::internal::numbers

namespace waitless {

std::string_view name_of(BoundReason reason) {
  constexpr std::array<std::string_view, 8> names = {
      "none",           "one-thread",         "discerning",           "synthesized",
      "not-discerning", "readable-extension", "commute-or-overwrite", "fading-difference"};
  return names.at(static_cast<std::size_t>(reason));
}

ConsensusNumber consensus_number(const TransitionTable& type, const NumberOptions& options) {
  namespace numbers = internal::numbers;
  numbers::require_range("the most threads to try", options.max_threads, 2, Teams::max_threads);
  numbers::Watch watch(options.limits);
  const numbers::Reduced reduced(type);
  ConsensusNumber number{
      .type = type, .max_threads = options.max_threads, .reads = reduced.reads()};
  number.readable = !number.reads.empty() || reduced.states().size() == 1;
  if (number.readable) {
    numbers::bound_readable(number, reduced, options.max_cases, watch);
  } else {
    numbers::bound_by_arguments(number, reduced, options.max_cases, watch);
    numbers::bound_by_synthesis(number, watch);
  }
  if (!number.exact() && number.lower < number.max_threads)
    number.stopped = watch.budget().reason();
  return number;
}

}  // namespace waitless
