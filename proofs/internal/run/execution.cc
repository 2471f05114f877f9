#include "waitless/proofs/internal/run/execution.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/internal/mix.h"

namespace waitless::internal {
namespace {

thread_local Execution* current_execution = nullptr;

constexpr std::size_t max_steps_to_construct = 10'000'000;

}  // namespace

Execution* Execution::current() { return current_execution; }

Execution::Execution(const Definition& definition, std::size_t threads)
    : definition_(definition),
      machine_(threads + 1, definition.safety == Safety::mutual_exclusion),
      judge_(definition, static_cast<std::uint32_t>(threads)) {
  if (current_execution != nullptr)
    throw std::logic_error("waitless: a check cannot run inside another");
  for (std::uint32_t index = 0; index <= threads; ++index) {
    Lane& lane = *lanes_.emplace_back(std::make_unique<Lane>());
    lane.index = index;
    lane.body = [this, &lane] { make_call(lane); };
  }
}

Execution::~Execution() { drain(); }

void Execution::start(const Plan& plan, const Rules& rules) {
  drain();
  plan_ = plan;
  rules_ = rules;
  machine_.reset(rules);
  watchdog_.reset(definition_.progress, rules.step_bound, lanes_.size());
  live_ = stopped_ = crashed_ = 0;
  steps_ = 0;
  calls_.clear();
  for (const std::unique_ptr<Lane>& lane : lanes_) {
    lane->in_call = false;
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
      refusal = current_exception_text();
    }
  });
  if (!refusal.empty()) {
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
  lane.fiber.start(body);
  lane.attribution.reset();
  resume(lane);
  for (std::size_t steps = 0; !lane.fiber.is_finished() && !fault(); ++steps) {
    Step step{.move = {lane.index}, .footprint = {}, .site = {}};
    lane.reply = machine_.perform(lane.request, no_index, step);
    if (steps == max_steps_to_construct)
      machine_.fail({property_of(Progress::none), "The constructor or destructor does not end."});
    if (!fault()) resume(lane);
  }
  if (!fault()) machine_.rows().resize(rows);
}

void Execution::resume(Lane& lane) {
  if (lane.keeps_stack_clean) lane.fiber.scrub();
  running_ = &lane;
  current_execution = this;
  lane.fiber.resume();
  current_execution = nullptr;
  machine_.settle();
  if (const int signal = lane.fiber.fatal_signal(); signal != 0) {
    machine_.fail(
        {"crash", absl::StrCat("The code under test dies of SIG", sigabbrev_np(signal), ".")});
  }
}

void Execution::assign(Lane& lane, const Plan::Calls& calls) {
  lane.calls = &calls;
  lane.next_call = 0;
  start_call(lane);
}

// Runs the lane's next call up to its first step, which is when that call counts as begun.
void Execution::start_call(Lane& lane) {
  if (plan_.endless && phase_ == Phase::threads && lane.next_call == lane.calls->size())
    lane.next_call = 0;
  lane.in_call = lane.next_call < lane.calls->size() && !draining_ && !fault();
  live_ = lane.in_call ? live_ | only(lane.index) : live_ & ~only(lane.index);
  if (!lane.in_call) return;
  const std::uint32_t item = (*lane.calls)[lane.next_call++];
  const std::vector<std::size_t>& allowed = definition_.menu[item].threads;
  const std::size_t stand_in = allowed.empty() ? 0 : std::ranges::min(allowed);
  lane.call = {.lane = lane.index,
               .item = item,
               .me = Thread(lane.index == main_lane() ? stand_in : lane.index)};
  lane.spurious_failures = 0;
  lane.last_seen.clear();
  lane.attribution.reset();
  lane.keeps_stack_clean = rules_.observes;

  std::vector<Row>& rows = machine_.rows();
  const auto first_row = std::ssize(rows);
  if (rules_.traces)
    machine_.add_row(
        {.kind = Event::Kind::call, .when = {lane.index}, .text = definition_.menu[item].text});
  lane.fiber.start(lane.body);
  resume(lane);
  if (lane.fiber.is_finished()) lane.request = {};
  if (fault()) return;
  lane.held_rows.assign(rows.begin() + first_row, rows.end());
  rows.erase(rows.begin() + first_row, rows.end());
}

void Execution::make_call(Lane& lane) {
  try {
    lane.call.result = definition_.menu[lane.call.item].run(object_, lane.call.me);
  } catch (...) {
    lane.call.result = current_exception_text();
    lane.call.threw = true;
  }
}

void Execution::list_moves(std::uint32_t lane, std::vector<Alternative>& moves) const {
  const Lane& mover = *lanes_[lane];
  moves.assign(1, {{lane}});
  machine_.list_twists(lane, mover.request, mover.spurious_failures < rules_.spurious_failures,
                       moves);
  if (mover.call.steps == 0 && is_about_real_time(definition_.safety)) {
    for (Alternative& move : moves)
      move.missed_step = no_index;  // Earlier, it would overlap more calls.
  }
  if (lane != main_lane() && has(rules_.may_crash, lane) &&
      std::cmp_less(std::popcount(crashed_), rules_.crashes)) {
    moves.push_back({{lane, Twist::crash}});
  }
}

const Step& Execution::step(Move move) {
  Lane& lane = *lanes_[move.lane];
  step_ = {.move = move, .footprint = {}, .site = lane.request.action.site};
  if (move.twist == Twist::crash) {
    crashed_ |= only(move.lane);
    stopped_ |= only(move.lane);
    if (rules_.traces)
      machine_.add_row({.kind = Event::Kind::note, .when = {move.lane}, .text = "crashes"});
  } else {
    if (lane.call.steps++ == 0) begin_call(lane);
    perform(lane);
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
  if (is_about_real_time(definition_.safety)) step_.footprint.flags |= Footprint::begins;
  for (Row& row : lane.held_rows) machine_.add_row(std::move(row));
  lane.held_rows.clear();
}

void Execution::perform(Lane& lane) {
  const PendingStep::Kind kind = lane.request.kind;
  lane.reply = machine_.perform(lane.request, steps_, step_);
  lane.call.last_time = machine_.memory().view(lane.index).happened[lane.index];
  if (step_.move.twist == Twist::spurious) ++lane.spurious_failures;
  if (step_.move.twist == Twist::stale) {
    for (Call& call : calls_) {
      if (machine_.last_load_missed(call.knew)) call.missed_until = (std::uint64_t{steps_} * 2) + 1;
    }
  }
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

void Execution::end_call(Lane& lane) {
  Call& call = lane.call;
  call.end = (std::uint64_t{steps_} * 2) + 2;
  call.knew = machine_.memory().view(lane.index).known;
  step_.returned = true;
  if (is_about_real_time(definition_.safety)) step_.footprint.flags |= Footprint::returns;
  if (rules_.traces) {
    const std::string text =
        call.threw ? call.result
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
        machine_.memory().synchronize(main_lane(), thread);
        assign(*lanes_[thread], plan_.threads[thread]);
      } else {
        machine_.memory().synchronize(thread, main_lane());
      }
    }
    if (phase_ == Phase::after) assign(*lanes_.back(), plan_.after);
  }
}

void Execution::finish() {
  if (fault() || plan_.endless) return;
  for (const std::unique_ptr<Lane>& lane : lanes_) {
    if (!lane->in_call || lane->call.steps == 0) continue;
    calls_.push_back(lane->call);
  }
  if (std::optional<Fault> wrong = judge_.rule(calls_))
    return machine_.fail_harmlessly(std::move(*wrong));
  if (live_ != 0) return;
  destroy_object();
  if (!fault()) machine_.find_leaks();
}

void Execution::destroy_object() {
  phase_ = Phase::gone;
  run_to_end(*lanes_.back(), [this] {
    for (const std::unique_ptr<Lane>& lane : lanes_) {
      for (const auto& [type, value] : std::exchange(lane->locals, {})) type->destroy(value);
    }
    definition_.destroy(object_);
  });
}

// Calls in progress may own memory that only their own ending frees, and unwinding them would run
// through noexcept code. So they run on, unwatched. Those that fail or do not end are dropped.
void Execution::drain() {
  if (phase_ == Phase::gone) return;
  draining_ = true;
  if (fault() && fault()->is_harmless) machine_.forgive();
  const std::size_t longest_turn = std::min<std::size_t>(rules_.step_bound, 1U << 16U) * 2;
  for (std::size_t turn = 8; turn < longest_turn && live_ != 0; turn += turn / 4) {
    for (const std::unique_ptr<Lane>& lane : lanes_) {
      for (std::size_t steps = 0; steps < turn && lane->in_call && !fault(); ++steps)
        step({lane->index});
    }
  }
  if (live_ == 0 && !fault()) {
    for (std::uint32_t thread = 0; thread < main_lane(); ++thread)
      machine_.memory().synchronize(thread, main_lane());
    destroy_object();
  }
  phase_ = Phase::gone;
  draining_ = false;
}

std::uint64_t Execution::hash_of_lane(std::uint32_t index) {
  Lane& lane = *lanes_[index];
  lane.keeps_stack_clean = true;
  const PendingStep& request = lane.request;
  return mix(lane.fiber.hash(), number_of(request.address), request.action.site.line(),
             request.operand[0], request.operand[1], request.expected[0], request.expected[1]);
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
