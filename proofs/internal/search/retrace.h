// A search keeps no states, so it comes back to one by making the same moves in a new run.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_RETRACE_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_RETRACE_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "waitless/proofs/internal/run/step.h"
#include "waitless/proofs/internal/search/runner.h"

namespace waitless::internal {

// What a step must have in common with the one that it repeats.
struct StepIdentity {
  static StepIdentity of(const Step& step) {
    return {step.site.line(), step.footprint.variable, step.footprint.flags};
  }

  bool operator==(const StepIdentity&) const = default;

  std::uint32_t line = 0;
  std::uint32_t variable = no_index;
  unsigned flags = 0;
};

// Ends a run that did not repeat. A limit also disables threads, and is then the reason.
inline Outcome leave_diverged(Runner& runner) {
  return runner.leave() == Outcome::stopped ? Outcome::stopped : Outcome::irreproducible;
}

// Repeats moves 0 to count - 1. Move i belongs to lane_of(i), and repeat(i) makes it and tells
// whether it did what it had done before. If the code does otherwise, ends the run and says how.
template <std::invocable<std::uint32_t> LaneOf, std::predicate<std::uint32_t> Repeat>
std::optional<Outcome> retrace(Runner& runner, std::size_t count, LaneOf lane_of, Repeat repeat) {
  for (std::uint32_t index = 0; index < count; ++index) {
    if (!has(runner.enabled(), lane_of(index)) || !repeat(index)) return leave_diverged(runner);
  }
  return std::nullopt;
}

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_RETRACE_H_
