#include "waitless/proofs/internal/search/runner.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace waitless::internal {

Runner::Runner(const Definition& definition, std::size_t threads, Effort& effort)
    : execution_(definition, threads), effort_(effort), loops_(threads + 1) {
  observations_.worst_steps.resize(definition.menu.size());
}

void Runner::start(const Plan& plan, const Rules& rules, Waiting waiting) {
  execution_.start(plan, rules);
  watch_.reset(loops_.size());
  waiting_ = waiting;
  turns_.clear();
  asleep_ = 0;
  gives_way_ = was_cut_ = false;
  finding_.reset();
  account();
  halted_ = is_spent_;
}

const Step& Runner::step(Move move, std::optional<std::size_t> known_loop) {
  const Step& step = execution_.step(move);
  append(turns_, move, step.returned);
  ++observations_.reached[step.site.function_name()];
  const Call& call = step.returned ? execution_.last_returned() : execution_.lane(move.lane).call;
  observations_.worst_steps[call.item] = std::max(observations_.worst_steps[call.item], call.steps);
  if (++steps_ % 4096 == 0) {
    account();
    halted_ |= is_spent_;
  }
  const bool blocks = !is_nonblocking(execution_.definition().progress);
  gives_way_ = blocks && step.hinted;
  if (waiting_ == Waiting::spins) return step;

  loop_ = known_loop.value_or(watch_.note(execution_, step));
  gives_way_ |= blocks && watch_.seems_to_wait(move.lane);
  if (loop_ != 0) handle_loop(move.lane);
  if (asleep_ != 0 && waiting_ == Waiting::sleeps) wake();
  if (!step.returned && call.steps > execution_.rules().step_bound * 2) {
    execution_.freeze(move.lane);
    was_cut_ = true;
  }
  return step;
}

void Runner::handle_loop(std::uint32_t lane) {
  loops_[lane] = loop_;
  if (!is_nonblocking(execution_.definition().progress)) {
    asleep_ |= only(lane);
  } else if (watch_.would_repeat(execution_, lane, loop_)) {
    report_spin(only(lane));
  }
}

void Runner::wake() {
  for (LaneSet rest = asleep_; rest != 0; rest &= rest - 1) {
    const std::uint32_t lane = first_of(rest);
    if (watch_.would_repeat(execution_, lane, loops_[lane])) continue;
    asleep_ &= ~only(lane);
    watch_.forget(lane);
  }
}

void Runner::report_spin(LaneSet spinners) {
  finding_ = {schedule(), property_of(execution_.definition().progress)};
  for (; spinners != 0; spinners &= spinners - 1) {
    const std::uint32_t lane = first_of(spinners);
    finding_->schedule.loop.push_back(
        {lane, Turn::Kind::steps, static_cast<std::uint32_t>(loops_[lane])});
  }
  halted_ = true;
}

Schedule Runner::schedule() const {
  return {execution_.plan(), execution_.rules().weak_memory, execution_.rules().step_bound, turns_};
}

Outcome Runner::leave() {
  ++unaccounted_runs_;
  if (execution_.fault()) finding_ = {schedule(), execution_.fault()->property};
  if (finding_) return Outcome::found;
  return is_spent_ ? Outcome::stopped : Outcome::covered;
}

Outcome Runner::finish() {
  if (halted_) return leave();
  execution_.finish();
  bool is_stuck = true;
  for (LaneSet rest = asleep_; rest != 0; rest &= rest - 1) {
    is_stuck = is_stuck && watch_.would_repeat(execution_, first_of(rest), loops_[first_of(rest)]);
  }
  if (asleep_ != 0 && is_stuck && !was_cut_ && !execution_.has_crashes() && !execution_.fault())
    report_spin(asleep_);
  if (is_stuck && !was_cut_ && execution_.definition().safety == Safety::program) note_outcome();
  const Outcome outcome = leave();
  // Behind a crashed thread, others may wait for ever.
  return outcome == Outcome::covered && was_cut_ && !execution_.has_crashes() ? Outcome::cut
                                                                              : outcome;
}

void Runner::note_outcome() {
  std::vector<std::string> results(execution_.definition().menu.size(), "-");
  for (const Call& call : execution_.calls()) {
    if (call.has_returned()) results[call.item] = call.result;
  }
  std::erase(results, "");
  observations_.outcomes.insert(absl::StrJoin(results, " "));
}

void Runner::account() {
  const std::uint64_t fresh = steps_ - std::exchange(accounted_steps_, steps_);
  const std::uint64_t total = effort_.steps += fresh;
  effort_.runs += std::exchange(unaccounted_runs_, 0);
  if (effort_.max_steps && total > *effort_.max_steps) {
    effort_.budget.stop(absl::StrCat("the limit of ", *effort_.max_steps, " steps was reached"));
  }
  is_spent_ = effort_.budget.is_spent() || (is_superseded_ && is_superseded_());
}

}  // namespace waitless::internal
