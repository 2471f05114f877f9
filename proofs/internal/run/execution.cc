#include "waitless/proofs/internal/run/execution.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <iterator>
#include <new>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/internal/mix.h"
#include "waitless/universal/errors.h"

namespace waitless::internal {
namespace {

constexpr std::size_t max_steps_to_construct = 10'000'000;

}  // namespace

Execution::Execution(const Definition& definition, std::size_t threads)
    : definition_(definition),
      machine_(threads + 1, definition.safety == Safety::mutual_exclusion),
      judge_(definition, static_cast<std::uint32_t>(threads)) {
  if (current_ != nullptr) throw std::logic_error("waitless: a check cannot run inside another");
  for (std::uint32_t index = 0; index <= threads; ++index) {
    Lane& lane = *lanes_.emplace_back(std::make_unique<Lane>());
    lane.index = index;
    lane.body = [this, &lane] { make_call(lane); };
  }
  if (Instrumentation::factory != nullptr) {
    instrument();
  } else if (definition.starts_threads) {
    throw std::invalid_argument(
        "waitless: a program that starts its own threads must link waitless::instrumented");
  }
}

Execution::~Execution() {
  return_to_own_thread();
  drain();
}

void Execution::start(const Plan& plan, const Rules& rules) {
  drain();
  plan_ = plan;
  rules_ = rules;
  rules_.audits &= !instrumentation_;
  machine_.reset(rules);
  watchdog_.reset(definition_.progress, rules.step_bound, lanes_.size());
  live_ = stopped_ = crashed_ = started_ = 0;
  steps_ = 0;
  undo_.step = no_index;
  has_stale_step_ = has_failed_allocation_ = false;
  calls_.clear();
  if (hang_) return machine_.fail(*hang_);
  if (rules.audits) audit_.reset();
  for (const std::unique_ptr<Lane>& lane : lanes_) {
    lane->in_call = lane->may_lack_memory = false;
    lane->calls = nullptr;
    lane->next_call = 0;
    lane->call.me = Thread(0);
    lane->now = {};
    lane->seen = 0;
    lane->locals.clear();
    lane->held_rows.clear();
  }

  std::string refusal;
  run_to_end(*lanes_.back(), [&] {
    try {
      object_ = definition_.create(main_lane());
    } catch (...) {
      const ObservedScope unobserved(false);
      refusal = current_exception_text();
    }
  });
  if (!refusal.empty()) {
    return_to_own_thread();
    throw std::invalid_argument(
        absl::StrCat("waitless: constructing the object for ", main_lane(), " threads ", refusal));
  }
  phase_ = Phase::before;
  assign(*lanes_.back(), plan_.before);
  advance_phase();
}

// The constructor and the destructor run alone, so their steps are not the scheduler's to choose.
void Execution::run_to_end(Lane& lane, const std::function<void()>& body) {
  const std::size_t rows = machine_.rows().size();
  const std::function<void()> observed_body = [this, &body] {
    const ObservedScope observed(instrumentation_ != nullptr);
    body();
  };
  lane.fiber.start(observed_body);
  lane.attribution.reset();
  resume(lane);
  for (std::size_t steps = 0; !lane.fiber.is_finished() && !fault(); ++steps) {
    Step step{.move = {lane.index}, .footprint = {}, .site = {}};
    lane.reply = machine_.perform(lane.request, no_index, step);
    if (steps == max_steps_to_construct || step.blocked)
      machine_.fail({property_of(Progress::none), "The constructor or destructor does not end."});
    if (!fault()) resume(lane);
  }
  if (!fault()) machine_.rows().resize(rows);
}

void Execution::resume(Lane& lane) {
  if (lane.keeps_stack_clean) lane.fiber.scrub();
  const bool audits = rules_.audits && lane.index != main_lane() && !draining_;
  Epoch when{lane.index, machine_.memory().view(lane.index).happened[lane.index]};
  if (audits) audit_.take_copies(machine_.arena());
  // An Indivisible changes as part of its step, and anything else after it.
  if (lane.request.kind != PendingStep::Kind::apply) ++when.time;
  lane.in_indivisible = false;
  lane.plain_accesses = 0;
  if (instrumentation_) instrumentation_->become(lane.index);
  enter(lane);
  machine_.settle();
  if (definition_.ignores_races && !fault()) {
    for (const std::unique_ptr<Lane>& other : lanes_) {
      if (other->in_call) machine_.renew(other->request);
    }
  }
  if (const int signal = lane.fiber.fatal_signal(); signal == HangGuard::signal) {
    hang_ = {"", hang_guard_.explanation()};
    machine_.fail(*hang_);
  } else if (signal != 0) {
    machine_.fail(
        {"crash", absl::StrCat("The code under test dies of SIG", sigabbrev_np(signal), ".")});
  } else if (audits && !fault()) {
    audit(lane, when);
  }
}

// Not inlined, since the compiler takes the address of a thread-local variable never to change.
[[gnu::noinline]] void Execution::enter(Lane& lane) {
  running_ = &lane;
  current_ = this;
  hang_guard_.enter();
  lane.fiber.resume();
  hang_guard_.leave();
  current_ = nullptr;
}

void Execution::audit(const Lane& lane, Epoch when) {
  if (audit_.changed_thread_locals() && main_lane() > 1) {
    machine_.fail_harmlessly({"",
                              "the code writes a thread_local, which the simulated threads would "
                              "share; use Memory::local"});
  } else if (audit_.changed_out_of_order(machine_.arena(), when,
                                         machine_.memory().view(lane.index).happened)) {
    machine_.remarks().add(Remark::unseen_sharing);
  }
}

void Execution::assign(Lane& lane, const Plan::Calls& calls) {
  lane.calls = &calls;
  lane.next_call = 0;
  start_call(lane);
}

void Execution::start_call(Lane& lane) {
  if (plan_.endless && phase_ == Phase::threads && lane.next_call == lane.calls->size())
    lane.next_call = 0;
  lane.in_call = lane.next_call < lane.calls->size() && !draining_ && !fault();
  live_ = lane.in_call ? live_ | only(lane.index) : live_ & ~only(lane.index);
  lane.may_lack_memory = lane.in_call;
  if (!lane.in_call) return;
  const std::uint32_t item = (*lane.calls)[lane.next_call++];
  const std::vector<std::size_t>& allowed = definition_.menu[item].threads;
  const std::size_t stand_in = allowed.empty() ? 0 : std::ranges::min(allowed);
  lane.call = {.lane = lane.index,
               .item = item,
               .me = Thread(lane.index == main_lane() ? stand_in : lane.index)};
  lane.spurious_failures = lane.allocation_failures = 0;
  lane.last_seen.clear();
  lane.attribution.reset();
  lane.keeps_stack_clean = rules_.observes || instrumentation_ != nullptr;
  lane.is_started = false;
  if (!rules_.starts_late) run_to_first_step(lane);
}

// A call counts as begun only when it takes that step.
void Execution::run_to_first_step(Lane& lane) {
  lane.is_started = true;
  lane.request.kind = PendingStep::Kind::nothing;
  std::vector<Row>& rows = machine_.rows();
  const auto first_row = std::ssize(rows);
  if (rules_.traces)
    machine_.add_row({.kind = Event::Kind::call,
                      .when = {lane.index},
                      .text = definition_.menu[lane.call.item].text});
  lane.fiber.start(lane.body);
  resume(lane);
  if (lane.fiber.is_finished()) lane.request = {};
  if (fault()) return;
  lane.held_rows.assign(rows.begin() + first_row, rows.end());
  rows.erase(rows.begin() + first_row, rows.end());
}

void Execution::make_call(Lane& lane) {
  const Item& item = definition_.menu[lane.call.item];
  const ObservedScope observed(instrumentation_ != nullptr);
  try {
    const std::string result = item.run(object_, lane.call.me);
    const ObservedScope unobserved(false);
    lane.call.result = result;
  } catch (const std::bad_alloc& error) {
    const ObservedScope unobserved(false);
    lane.call.result = current_exception_text();
    lane.call.threw = !has_failed_allocation_;
    if (lane.call.threw) return;
    const auto* const ours = dynamic_cast<const OutOfMemory*>(&error);
    lane.call.failure = ours != nullptr && ours->took_effect() ? Call::Failure::with_effect
                                                               : Call::Failure::without_effect;
  } catch (...) {
    const ObservedScope unobserved(false);
    lane.call.result = current_exception_text();
    lane.call.threw = true;
  }
}

void Execution::list_moves(std::uint32_t lane, std::vector<Alternative>& moves) {
  Lane& mover = *lanes_[lane];
  if (!mover.is_started) run_to_first_step(mover);
  machine_.list_moves(lane, mover.request,
                      mover.request.kind == PendingStep::Kind::choose
                          ? mover.allocation_failures < rules_.allocation_failures
                          : mover.spurious_failures < rules_.spurious_failures,
                      moves);
  if (lane != main_lane() && has(rules_.may_crash, lane) &&
      std::cmp_less(std::popcount(crashed_), rules_.crashes)) {
    moves.push_back({{lane, Twist::crash}});
  }
}

const Step& Execution::step(Move move) {
  Lane& lane = *lanes_[move.lane];
  if (!lane.is_started) run_to_first_step(lane);
  step_ = {.move = move, .footprint = {}, .site = lane.request.action.site};
  if (move.twist == Twist::crash) {
    crashed_ |= only(move.lane);
    stopped_ |= only(move.lane);
    machine_.perform({}, steps_, step_);  // So that each step has its node.
    if (rules_.traces)
      machine_.add_row({.kind = Event::Kind::note, .when = {move.lane}, .text = "crashes"});
  } else {
    if (lane.call.steps++ == 0) begin_call(lane);
    perform(lane);
    if (started_ != 0) assign_started_threads();
    if (lane.fiber.is_finished() && !fault()) end_call(lane);
    if (rules_.checks && !draining_) {
      if (std::optional<Fault> overrun = watchdog_.note(step_, live_))
        machine_.fail_harmlessly(std::move(*overrun));
    }
  }
  ++steps_;
  if ((live_ & ~crashed_) == 0) advance_phase();
  return step_;
}

void Execution::begin_call(Lane& lane) {
  lane.call.begin = (std::uint64_t{steps_} * 2) + 1;
  lane.call.happened_before = machine_.memory().view(lane.index).happened;
  lane.call.first_time = lane.call.happened_before[lane.index] + 1;
  if (is_about_real_time(definition_.safety)) step_.footprint.flags |= Footprint::begins;
  for (Row& row : lane.held_rows) machine_.add_row(std::move(row));
  lane.held_rows.clear();
}

void Execution::perform(Lane& lane) {
  const PendingStep::Kind kind = lane.request.kind;
  lane.reply = machine_.perform(lane.request, draining_ ? no_index : steps_, step_);
  lane.call.last_time = machine_.memory().view(lane.index).happened[lane.index];
  has_stale_step_ |= step_.move.is_stale();
  if (step_.move.twist == Twist::spurious) {
    const bool allocates = kind == PendingStep::Kind::choose;
    ++(allocates ? lane.allocation_failures : lane.spurious_failures);
    has_failed_allocation_ |= allocates;
  }
  step_.hinted = step_.blocked;
  if (step_.blocked) return;
  if (rules_.observes && kind != PendingStep::Kind::apply && kind != PendingStep::Kind::inspect) {
    observe(lane, lane.request.address, step_.site,
            mix(lane.reply.value[0], lane.reply.value[1], lane.reply.succeeded));
  }
  if (fault() || lane.fiber.is_finished()) return;
  lane.changed = lane.hinted = false;
  resume(lane);
  step_.changed |= lane.changed || (kind == PendingStep::Kind::apply &&
                                    machine_.stamp_of(step_.footprint.variable) != step_.value);
  step_.hinted = lane.hinted;
}

void Execution::end_call(Lane& lane) {
  Call& call = lane.call;
  call.end = (std::uint64_t{steps_} * 2) + 2;
  call.last_step = steps_;
  step_.returned = true;
  if (is_about_real_time(definition_.safety)) step_.footprint.flags |= Footprint::returns;
  if (rules_.traces) {
    const std::string text =
        call.threw || call.failure != Call::Failure::none
            ? call.result
            : absl::StrCat("returns", call.result.empty() ? "" : " ", call.result);
    machine_.add_row({.kind = Event::Kind::result, .when = {lane.index}, .text = text});
  }
  if (call.threw && !definition_.specification) {
    machine_.fail_harmlessly(
        {"exception", absl::StrCat(definition_.menu[call.item].text, " ", call.result, ".")});
  }
  last_returned_ = call;
  if (!plan_.endless) calls_.push_back(call);
  start_call(lane);
}

void Execution::advance_phase() {
  while ((live_ & ~crashed_) == 0 && phase_ != Phase::ended && !draining_ && !fault()) {
    phase_ = static_cast<Phase>(static_cast<int>(phase_) + 1);
    for (std::uint32_t thread = 0; thread < main_lane(); ++thread) {
      if (phase_ == Phase::threads) {
        machine_.synchronize(main_lane(), thread);
        assign(*lanes_[thread], plan_.threads[thread]);
      } else {
        machine_.synchronize(thread, main_lane());
      }
    }
    if (phase_ == Phase::after) assign(*lanes_.back(), plan_.after);
  }
}

}  // namespace waitless::internal
