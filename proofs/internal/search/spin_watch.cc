#include "waitless/proofs/internal/search/spin_watch.h"

#include <algorithm>
#include <span>
#include <utility>

namespace waitless::internal {

void SpinWatch::reset(std::size_t lanes) {
  windows_.resize(lanes);
  for (std::uint32_t lane = 0; lane < lanes; ++lane) forget(lane);
}

void SpinWatch::forget(std::uint32_t lane) {
  windows_[lane].visits.clear();
  windows_[lane].next = {};
  windows_[lane].repeats = 0;
}

std::size_t SpinWatch::note(Execution& execution, const Step& step) {
  constexpr std::size_t longest_loop = 64;
  const std::uint32_t lane = step.move.lane;
  if (step.changed || step.returned || step.move.twist == Twist::crash || execution.fault()) {
    forget(lane);
    return 0;
  }
  Window& window = windows_[lane];
  const std::uint32_t variable = step.footprint.variable;
  window.visits.push_back({.address = variable == no_index
                                          ? nullptr
                                          : execution.machine().variables().all()[variable].address,
                           .line = step.site.line(),
                           .variable = variable,
                           .value = step.value,
                           .twisted = step.move.twist != Twist::none,
                           .before = std::exchange(window.next, {})});
  const PendingStep& next = execution.lane(lane).request;
  for (std::size_t back = 1; back <= std::min(window.visits.size(), longest_loop); ++back) {
    const Visit& visit = window.visits[window.visits.size() - back];
    if (visit.address != next.address || visit.line != next.action.site.line()) continue;
    State& now = window.next;
    if (!now.stack) {
      now.stack = execution.hash_of_lane(lane);
      ++window.repeats;
    }
    // A loop may count in its object. Much storage is hashed only once the stack has come round.
    const bool has_same_stack = visit.before.stack == now.stack;
    if (!now.storage && (has_same_stack || execution.machine().arena().live_bytes() <= 1024)) {
      now.storage = execution.machine().hash_of_storage();
    }
    if (has_same_stack && visit.before.storage == now.storage) return back;
  }
  return 0;
}

bool SpinWatch::would_repeat(Execution& execution, std::uint32_t lane, std::size_t length) const {
  const std::vector<Visit>& visits = windows_[lane].visits;
  return std::ranges::all_of(
      std::span(visits).last(std::min(length, visits.size())), [&](const Visit& visit) {
        return !visit.twisted && (visit.variable == no_index ||
                                  execution.machine().stamp_of(visit.variable) == visit.value);
      });
}

}  // namespace waitless::internal
