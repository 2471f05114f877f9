#include "waitless/proofs/history/internal/explanation.h"

#include <algorithm>
#include <utility>

#include "waitless/proofs/history/internal/core.h"

namespace waitless::internal::history {
namespace {

// Searches again with nothing merged or foreseen, and keeps the result if that ends soon.
bool search_plainly(const Log& log, const Model& model, const std::vector<Span>& spans,
                    Fault& fault, Budget& budget) {
  if (spans.size() > 100'000) return false;
  const bool is_monitored = fault.machine == nullptr;
  std::unique_ptr<Machine> machine = model.machine(fault.part, std::nullopt);
  Linearization found =
      linearize(spans, *machine, budget,
                {.max_steps = 5000 + 8 * spans.size(),
                 .until = is_monitored ? log.calls[fault.part[fault.operation]].end : Span::never,
                 .locate = true});
  if (found.verdict != Verdict::violated) return false;
  if (is_monitored && found.dead_end.operation != fault.operation) return false;
  fault = {fault.part, found.dead_end.operation, std::move(machine), std::move(found.dead_end)};
  return true;
}

// The ends from `time` on, each with its operation.
std::vector<std::pair<Time, std::uint32_t>> ends_from(const Log& log, Part part, Time time) {
  std::vector<std::pair<Time, std::uint32_t>> ends;
  for (std::uint32_t i = 0; i < part.size(); ++i) {
    const Call& call = log.calls[part[i]];
    if (call.finished() && call.end >= time) ends.emplace_back(call.end, i);
  }
  std::ranges::sort(ends);
  return ends;
}

// The states before, between and after those operations, or fewer if one does not fit.
std::vector<StateMachine::State> replay(Machine& machine, std::span<const std::uint32_t> order) {
  std::vector<StateMachine::State> trail = {machine.initial()};
  for (std::size_t i = 0; i < order.size() && trail.size() == i + 1; ++i) {
    machine.apply(trail.back(), order[i], trail);
  }
  return trail;
}

// A machine that gives up early stops short of the fault. This finds the last horizon that can be
// reached, and says false if a search for it takes too long.
bool move_to_horizon(const Log& log, const Model& model, const std::vector<Span>& spans,
                     Fault& fault, Budget& budget) {
  const auto ends = ends_from(log, fault.part, static_cast<Time>(spans[fault.operation].end));
  std::vector<std::uint32_t> order = fault.dead_end.order;
  std::size_t low = 0;
  for (std::size_t high = ends.size() - 1; low < high;) {
    const std::size_t middle = low + std::min(low, (high - low) / 2);  // It is usually near.
    const Time horizon = ends[middle].first;
    Linearization found = linearize(spans, *model.machine(fault.part, horizon), budget,
                                    {1'000'000 + 64 * spans.size(), horizon});
    if (found.verdict == Verdict::inconclusive) return false;
    if (found.verdict == Verdict::violated) {
      high = middle;
    } else {
      low = middle + 1;
      order = std::move(found.order);
    }
  }
  fault.operation = ends[low].second;
  fault.machine = model.machine(fault.part, std::nullopt);
  std::vector<StateMachine::State> trail = replay(*fault.machine, order);
  fault.dead_end = {fault.operation, {trail.back()}, std::move(order), std::move(trail)};
  return true;
}

// The state that the monitor's order for all that came before leads to.
std::vector<std::string> replayed_state(const Model& model, const std::vector<Span>& spans,
                                        const Fault& fault) {
  const Span& faulty = spans[fault.operation];
  const Finding before = *model.monitor(fault.part, static_cast<Time>(faulty.end - 1));
  if (!before.holds) return {};
  const std::unique_ptr<Machine> machine = model.machine(fault.part, std::nullopt);
  const auto precedes = [&](std::uint32_t each) { return spans[each].end < faulty.begin; };
  const auto last =
      std::ranges::find_if(before.operations.rbegin(), before.operations.rend(), precedes);
  const std::span<const std::uint32_t> order(before.operations.begin(), last.base());
  const std::vector<StateMachine::State> trail = replay(*machine, order);
  if (trail.size() <= order.size()) return {};
  return {shorten(machine->text(trail.back()))};
}

void add_states(const Fault& fault, HistoryViolation& violation) {
  for (const StateMachine::State state : fault.dead_end.states) {
    const std::string text = fault.machine->text(state);
    if (!text.empty()) violation.states.push_back(shorten(text));
  }
  std::ranges::sort(violation.states);
  violation.all_states = !violation.states.empty() && violation.states.size() < DeadEnd::max_states;
}

}  // namespace

std::vector<Span> spans_of(const Log& log, Part part) {
  std::vector<Span> spans;
  spans.reserve(part.size());
  absl::flat_hash_map<std::int64_t, std::uint32_t> last_finished;
  for (std::uint32_t i = 0; i < part.size(); ++i) {
    const Call& call = log.calls[part[i]];
    spans.push_back({call.begin, call.finished() ? call.end : Span::never});
    if (!log.has_bursts) continue;
    const auto last = last_finished.find(call.process);
    if (last != last_finished.end() && spans[last->second].end > call.begin) {
      spans.back().after.push_back(last->second);
    }
    if (call.finished()) last_finished[call.process] = i;
  }
  return spans;
}

Fault bisect(const Log& log, const Model& model, Part part, Budget& budget) {
  const auto ends = ends_from(log, part, 0);
  std::size_t low = 0;
  std::size_t high = ends.size() - 1;
  while (low < high && !budget.is_spent()) {
    const std::size_t middle = low + (high - low) / 2;
    if (model.monitor(part, ends[middle].first)->holds) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return {.part = part, .operation = ends[high].second, .is_first = low == high};
}

std::optional<HistoryViolation> explain(const Log& log, const Model& model, Fault& fault,
                                        Budget& budget) {
  if (!fault.is_first) return std::nullopt;
  const std::vector<Span> spans = spans_of(log, fault.part);
  std::vector<std::uint32_t> involved;
  if (fault.machine == nullptr) {
    involved = model.monitor(fault.part, static_cast<Time>(spans[fault.operation].end))->operations;
  }
  const bool is_plain = (fault.machine != nullptr && model.foresight() == Foresight::none) ||
                        search_plainly(log, model, spans, fault, budget);

  if (!is_plain && model.foresight() == Foresight::gives_up_early &&
      !move_to_horizon(log, model, spans, fault, budget)) {
    return std::nullopt;
  }

  HistoryViolation violation{.call = fault.part[fault.operation]};
  if (fault.machine != nullptr) {
    add_states(fault, violation);
    violation.all_states = violation.all_states && is_plain;
    if (involved.empty()) involved = find_core(spans, *fault.machine, fault.dead_end, budget);
  } else if (!budget.is_spent()) {
    violation.states = replayed_state(model, spans, fault);
  }
  std::erase(involved, fault.operation);
  std::ranges::sort(involved, std::greater());
  involved.resize(std::min(involved.size(), max_involved - 1));
  involved.push_back(fault.operation);
  for (const std::uint32_t each : involved) violation.involved.push_back(fault.part[each]);
  std::ranges::sort(violation.involved);
  return violation;
}

}  // namespace waitless::internal::history
