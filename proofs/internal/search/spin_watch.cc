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
  windows_[lane].next_stack.reset();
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
                           .stack = std::exchange(window.next_stack, std::nullopt)});
  const PendingStep& next = execution.lane(lane).request;
  for (std::size_t back = 1; back <= std::min(window.visits.size(), longest_loop); ++back) {
    const Visit& visit = window.visits[window.visits.size() - back];
    if (visit.address != next.address || visit.line != next.action.site.line()) continue;
    if (!window.next_stack) {
      window.next_stack = execution.hash_of_lane(lane);
      ++window.repeats;
    }
    if (visit.stack == window.next_stack) return back;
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
