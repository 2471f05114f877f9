// Telling whether a run has come back to a state, and taking back a step that did.

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <stdexcept>
#include <utility>

#include "waitless/proofs/internal/mix.h"
#include "waitless/proofs/internal/run/execution.h"
#include "waitless/proofs/internal/run/write_watch.h"

namespace waitless::internal {
namespace {

// The moves follow it.
struct WatchRequest {
  Rules rules;
  std::size_t first_watched = 0;
};

}  // namespace

void Execution::prepare_undo(std::uint32_t index) {
  const Lane& lane = *lanes_[index];
  undo_.step = steps_;
  undo_.spurious_failures = lane.spurious_failures;
  undo_.watchdog = watchdog_;
  machine_.prepare_undo(index, lane.request);
}

bool Execution::can_undo() const {
  return undo_.step + 1 == steps_ && !step_.footprint.is(Footprint::writes) &&
         machine_.can_undo(step_.move.lane);
}

void Execution::undo() {
  Lane& lane = *lanes_[step_.move.lane];
  machine_.undo(lane.index);
  watchdog_ = undo_.watchdog;
  lane.spurious_failures = undo_.spurious_failures;
  --lane.call.steps;
  --steps_;
  undo_.step = no_index;
}

std::optional<bool> Execution::last_steps_change_memory(const std::vector<Move>& moves,
                                                        std::size_t count) {
  if (instrumentation_) return false;  // A write would have counted as a change.
  WatchRequest head{.rules = rules_, .first_watched = moves.size()};
  head.rules.audits = false;
  while (count > 0) count -= moves[--head.first_watched].lane == moves.back().lane ? 1U : 0U;
  std::vector<std::byte> request(sizeof(head) + std::span(moves).size_bytes());
  std::memcpy(request.data(), &head, sizeof(head));
  std::ranges::copy(std::as_bytes(std::span(moves)), request.begin() + sizeof(head));
  if (std::exchange(watched_plan_, plan_) != plan_) write_watch_.stop();
  return write_watch_.changes_memory(request,
                                     [this](WriteWatch::Bytes bytes) { watch_last_steps(bytes); });
}

// In the child.
void Execution::watch_last_steps(WriteWatch::Bytes request) {
  WatchRequest head;
  std::vector<Move> moves((request.size() - sizeof(head)) / sizeof(Move));
  std::memcpy(&head, request.data(), sizeof(head));
  std::memcpy(moves.data(), request.data() + sizeof(head), request.size() - sizeof(head));
  Lane& lane = *lanes_[moves.back().lane];
  WriteWatch::exclude(lane.fiber.stack(), std::as_bytes(std::span(&lane, 1)));
  start(watched_plan_, head.rules);
  for (std::size_t index = 0; index < moves.size(); ++index) {
    lane.is_watched = index >= head.first_watched && moves[index].lane == lane.index;
    if (!has(runnable(), moves[index].lane) || (step(moves[index]).returned && lane.is_watched))
      throw std::runtime_error("waitless: the run does not repeat");
  }
  lane.is_watched = false;
}

void Execution::observe(Lane& lane, Address address, Site site, std::uint64_t value) const {
  lane.seen = mix(lane.seen, value);
  const std::uint64_t place = mix(number_of(address), site.line());
  const auto known =
      std::ranges::find(lane.last_seen, place, &std::pair<std::uint64_t, std::uint64_t>::first);
  if (known == lane.last_seen.end()) {
    lane.last_seen.emplace_back(place, value);
  } else {
    known->second = value;
  }
}

std::uint64_t Execution::hash_of_lane(std::uint32_t index) {
  Lane& lane = *lanes_[index];
  lane.keeps_stack_clean = true;
  const PendingStep& request = lane.request;
  std::uint64_t hash = lane.fiber.hash(dead_registers_.of(lane.fiber, request.caller));
  const std::array form = {
      static_cast<std::uint8_t>(request.kind), static_cast<std::uint8_t>(request.order),
      static_cast<std::uint8_t>(request.failure_order), static_cast<std::uint8_t>(request.weak)};
  for (const std::uint64_t word :
       {number_of(request.address), std::uint64_t{request.action.site.line()},
        std::uint64_t{std::bit_cast<std::uint32_t>(form)},
        reinterpret_cast<std::uint64_t>(request.combine), request.operand[0], request.operand[1],
        request.expected[0], request.expected[1]})
    hash = absorb(hash, word);
  return hash;
}

std::uint64_t Execution::fingerprint() {
  std::uint64_t hash = mix(machine_.hash_of_variables(), machine_.hash_of_storage(), live_,
                           static_cast<unsigned>(phase_));
  for (const std::unique_ptr<Lane>& lane : lanes_) {
    if (!lane->in_call) continue;
    std::uint64_t seen = 0;  // Stands in for whatever the call keeps on the ordinary heap.
    for (const auto& [place, value] : lane->last_seen) seen += mix(place, value);
    hash = mix(hash, hash_of_lane(lane->index), lane->next_call, lane->now.count(), seen);
  }
  return hash;
}

std::uint64_t Execution::fingerprint_of_views() const {
  std::uint64_t hash = mix(machine_.hash_of_variables(), live_);
  for (const std::unique_ptr<Lane>& lane : lanes_) hash = mix(hash, lane->seen);
  return hash;
}

}  // namespace waitless::internal
