// The steps: atomic accesses, fences and choices.

#include "waitless/proofs/internal/run/machine.h"

#include <algorithm>
#include <utility>

#include "waitless/proofs/internal/mix.h"

namespace waitless::internal {

using Kind = PendingStep::Kind;

void Machine::reset(const Rules& rules) {
  rules_ = rules;
  arena_.reset();
  variables_.reset();
  memory_.reset(lanes_, rules.weak_memory);
  fault_.reset();
  rows_.clear();
  unsettled_.reset();
  foreign_pointers_.clear();
}

void Machine::fail(Fault fault) {
  if (!fault_) fault_ = std::move(fault);
}

void Machine::list_twists(std::uint32_t lane, const PendingStep& request, bool may_fail,
                          std::vector<Alternative>& out) const {
  if (request.kind == Kind::choose) {
    for (std::uint32_t pick = 1; pick < request.operand[0]; ++pick)
      out.push_back({{lane, Twist::pick, pick}});
  }
  const bool compares = request.kind == Kind::compare_exchange;
  if (!compares && request.kind != Kind::load) return;
  const std::uint32_t number = variables_.find(request.address);
  if (number == no_index || variables_.all()[number].holding != Holding::atomic) return;
  std::uint32_t newer = variables_.all()[number].latest;
  if (compares && request.weak && may_fail && memory_[newer].value == request.expected)
    out.push_back({{lane, Twist::spurious}});
  if (!rules_.weak_memory) return;
  const std::memory_order order = compares ? request.failure_order : request.order;
  for (std::uint32_t back = 1; !memory_.hides_older(newer, lane, order); ++back) {
    const std::uint32_t missed_step =
        order == std::memory_order_seq_cst ? no_index : memory_[newer].step;
    newer = memory_[newer].previous;
    const WeakMemory::Store& store = memory_[newer];
    if (store.stale_reads[lane] < WeakMemory::max_stale_reads &&
        !(compares && store.value == request.expected)) {
      out.push_back({{lane, Twist::stale, back}, missed_step});
    }
  }
}

Reply Machine::perform(const PendingStep& request, std::uint32_t number, Step& step) {
  const std::uint32_t lane = step.move.lane;
  const Epoch now = memory_.tick(lane);
  Reply reply;
  if (request.kind == Kind::fence) {
    memory_.fence(lane, request.order);
    if (rules_.weak_memory && request.order == std::memory_order_seq_cst) {
      step.footprint.flags |= Footprint::fence | Footprint::seq_cst;
    }
  } else if (request.kind == Kind::light_fence) {
    memory_.light_fence(lane);
    step.footprint.flags |= Footprint::seq_cst;
  } else if (request.kind == Kind::heavy_fence) {
    memory_.heavy_fence(lane);
    if (rules_.weak_memory) step.footprint.flags |= Footprint::fence | Footprint::seq_cst;
  } else if (request.kind == Kind::choose) {
    reply.value[0] = step.value = step.move.amount;
  } else if (request.kind != Kind::nothing) {
    step.footprint.variable = reach(now, request.address, /*writes=*/false);
    step.footprint.parts = request.action.parts;
    if (!fault_) {
      Variable& variable = variables_[step.footprint.variable];
      const bool fails =
          request.kind == Kind::compare_exchange &&
          (step.move.twist != Twist::none || memory_[variable.latest].value != request.expected);
      reply = request.may_write() && !fails ? update(request, variable, number, step)
                                            : load(request, variable, step);
    }
  }
  if (rules_.traces) trace(request, now, step, reply);
  return reply;
}

Reply Machine::load(const PendingStep& request, Variable& variable, Step& step) {
  const bool compares = request.kind == Kind::compare_exchange;
  const std::memory_order order = compares ? request.failure_order : request.order;
  const bool is_stale = step.move.twist == Twist::stale;
  std::uint32_t store = variable.latest;
  missed_.clear();
  while (is_stale && missed_.size() < step.move.amount)
    missed_.push_back(std::exchange(store, memory_[store].previous));
  unsigned& flags = step.footprint.flags;
  if (memory_.read(store, step.move.lane, order, is_stale)) flags |= Footprint::writes;
  if (compares || (order == std::memory_order_seq_cst && variable.weakly_stored))
    flags |= Footprint::may_write;
  if (order == std::memory_order_seq_cst || request.order == std::memory_order_seq_cst)
    flags |= Footprint::seq_cst;
  const Word value = memory_[store].value;
  step.value =
      request.kind == Kind::inspect ? stamp_of(step.footprint.variable) : mix(value[0], value[1]);
  return {value, false};
}

Reply Machine::update(const PendingStep& request, Variable& variable, std::uint32_t number,
                      Step& step) {
  const Word old = memory_[variable.latest].value;
  const Word value =
      request.kind == Kind::modify ? request.combine(old, request.operand) : request.operand;
  const bool reads = request.kind != Kind::store;
  step.value = stamp_of(step.footprint.variable);
  if (reads) memory_.read(variable.latest, step.move.lane, request.order);
  variable.latest =
      memory_.write(variable.latest, step.move.lane, request.order, value, reads, number);
  ++variable.version;
  step.changed = value != old;
  step.footprint.flags |= Footprint::writes;
  if (request.order == std::memory_order_seq_cst) {
    step.footprint.flags |= Footprint::seq_cst;
  } else {
    variable.weakly_stored = rules_.weak_memory;
  }
  return {reads ? old : Word{}, true};
}

bool Machine::last_load_missed(const Clock& known) const {
  return std::ranges::any_of(
      missed_, [&](std::uint32_t store) { return memory_.is_known_to(store, known); });
}

std::uint64_t Machine::stamp_of(std::uint32_t variable) const {
  const Variable& held = variables_.all()[variable];
  if (held.holding == Holding::atomic)
    return mix(memory_[held.latest].value[0], memory_[held.latest].value[1]);
  if (held.alive && held.format->is_bytes) return mix_bytes(0, {held.address, held.format->size});
  return held.version;
}

std::uint64_t Machine::hash_of(std::uint32_t variable) const {
  const Variable& held = variables_.all()[variable];
  if (held.holding == Holding::atomic || !held.alive || held.format->print == nullptr)
    return stamp_of(variable);
  return mix_text(0, held.format->print(held.address));
}

std::uint64_t Machine::hash_of_variables() const {
  std::uint64_t sum = 0;  // Their numbers depend on the schedule, so the order must not count.
  for (std::uint32_t number = 0; number < variables_.all().size(); ++number) {
    const Variable& variable = variables_.all()[number];
    if (variable.alive) sum += mix(number_of(variable.address), hash_of(number));
  }
  return sum;
}

std::uint64_t Machine::hash_of_storage() const {
  std::uint64_t hash = 0;
  for (const std::vector<Arena::Block>& blocks : arena_.blocks()) {
    for (const Arena::Block& block : blocks) {
      if (block.alive)
        hash = mix_bytes(mix(hash, number_of(block.begin)), {block.begin, block.bytes});
    }
  }
  return hash;
}

}  // namespace waitless::internal
