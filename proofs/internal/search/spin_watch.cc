#include "waitless/proofs/internal/search/spin_watch.h"

#include <algorithm>
#include <span>
#include <utility>

#include "waitless/proofs/internal/mix.h"

namespace waitless::internal {
namespace {

std::uint64_t place_of(const Site& site) {
  return (reinterpret_cast<std::uintptr_t>(site.file_name()) << 24U) + (site.line() << 8U) +
         site.column();
}

bool has_little_storage(Execution& execution) {
  return execution.machine().arena().live_bytes() <= 1024;
}

}  // namespace

void SpinWatch::reset(std::size_t lanes) {
  windows_.resize(lanes);
  for (std::uint32_t lane = 0; lane < lanes; ++lane) {
    forget(lane);
    windows_[lane].history = 0;
  }
}

void SpinWatch::forget(std::uint32_t lane) {
  Window& window = windows_[lane];
  window.visits.clear();
  window.next = {};
  window.repeats = window.refusals = 0;
}

bool SpinWatch::prepare(Execution& execution, std::uint32_t lane) {
  const PendingStep& request = execution.lane(lane).request;
  if (request.kind == PendingStep::Kind::lock || request.kind == PendingStep::Kind::wake)
    return true;
  State& now = windows_[lane].next;
  const auto head = find_head(place_of(request.action.site));
  if (head == loop_heads_.end()) return now.stack.has_value();
  if (!now.stack) now.stack = execution.hash_of_lane(lane);
  if (head->has_closed || has_little_storage(execution))
    now.storage = execution.machine().hash_of_storage();
  return true;
}

std::vector<SpinWatch::LoopHead>::iterator SpinWatch::find_head(std::uint64_t place) {
  return std::ranges::find(loop_heads_, place, &LoopHead::place);
}

SpinWatch::LoopHead& SpinWatch::add_head(std::uint64_t place) {
  const auto head = find_head(place);
  return head != loop_heads_.end() ? *head : loop_heads_.emplace_back(LoopHead{.place = place});
}

void SpinWatch::skip(Execution& execution, const Step& step) {
  std::uint64_t& history = windows_[step.move.lane].history;
  history = absorb(history, place_of(step.site) + execution.lane(step.move.lane).call.item);
  history = absorb(history, step.value + (step.move.twist == Twist::spurious ? 1 : 0));
}

std::size_t SpinWatch::note(Execution& execution, const Step& step,
                            const std::vector<Move>& moves) {
  constexpr std::size_t longest_loop = 64;
  const std::uint32_t lane = step.move.lane;
  Window& window = windows_[lane];
  const std::uint64_t history = window.history;
  if (!step.blocked) skip(execution, step);
  if (step.changed || step.returned || step.move.twist == Twist::crash || execution.fault()) {
    forget(lane);
    return 0;
  }
  const std::uint32_t variable = step.footprint.variable;
  window.visits.push_back({.address = variable == no_index
                                          ? nullptr
                                          : execution.machine().variables().all()[variable].address,
                           .place = place_of(step.site),
                           .variable = variable,
                           .value = step.value,
                           .move = step.move,
                           .before = std::exchange(window.next, {}),
                           .repeats_before = window.repeats,
                           .history_before = history});
  if (step.blocked) return 1;
  const PendingStep& next = execution.lane(lane).request;
  const std::uint64_t place = place_of(next.action.site);
  for (std::size_t back = 1; back <= std::min(window.visits.size(), longest_loop); ++back) {
    const Visit& visit = window.visits[window.visits.size() - back];
    if (visit.address != next.address || visit.place != place) continue;
    State& now = window.next;
    if (!now.stack) {
      now.stack = execution.hash_of_lane(lane);
      if (window.repeats++ == 0) add_head(place);
    }
    // A loop may count in its object. Much storage is hashed only once the stack has come round.
    const bool has_same_stack = visit.before.stack == now.stack;
    if (!now.storage && (has_same_stack || has_little_storage(execution))) {
      now.storage = execution.machine().hash_of_storage();
    }
    if (!has_same_stack || visit.before.storage != now.storage) continue;
    if (!leaves_the_rest_alone(execution, moves, back)) return 0;
    add_head(place).has_closed = true;
    window.history = visit.history_before;
    return back;
  }
  return 0;
}

bool SpinWatch::leaves_the_rest_alone(Execution& execution, const std::vector<Move>& moves,
                                      std::size_t length) {
  // A loop may set a flag the first time round. One that keeps changing memory is left to run.
  constexpr std::size_t most_refusals = 4;
  Window& window = windows_[moves.back().lane];
  if (window.refusals == most_refusals) return false;
  const auto [known, is_new] =
      changes_memory_.try_emplace(mix(window.history, moves.back().lane, length));
  if (is_new) known->second = execution.last_steps_change_memory(moves, length);
  if (!known->second) execution.machine().remarks().add(Remark::unverified_loop);
  if (known->second != true) return true;
  ++window.refusals;
  return false;
}

void SpinWatch::undo(std::uint32_t lane) {
  Window& window = windows_[lane];
  window.next = window.visits.back().before;
  window.repeats = window.visits.back().repeats_before;
  window.visits.pop_back();
}

bool SpinWatch::would_repeat(Execution& execution, std::uint32_t lane, std::size_t length) const {
  const std::vector<Visit>& visits = windows_[lane].visits;
  return std::ranges::all_of(std::span(visits).last(std::min(length, visits.size())),
                             [&](const Visit& visit) {
                               return visit.move.twist == Twist::none &&
                                      (visit.variable == no_index ||
                                       execution.machine().stamp_of(visit.variable) == visit.value);
                             });
}

bool SpinWatch::was_stale(std::uint32_t lane, std::size_t length) const {
  const std::vector<Visit>& visits = windows_[lane].visits;
  return std::ranges::any_of(std::span(visits).last(std::min(length, visits.size())),
                             [](const Visit& visit) { return visit.move.is_stale(); });
}

}  // namespace waitless::internal
