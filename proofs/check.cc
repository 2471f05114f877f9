#include "waitless/proofs/check.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <stdexcept>
#include <vector>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/narration.h"
#include "waitless/proofs/internal/search/agenda.h"
#include "waitless/proofs/internal/search/bounds.h"
#include "waitless/proofs/internal/search/shrink.h"

namespace waitless {
namespace internal {
namespace {

constexpr std::string_view irreproducible =
    "the code does not do the same when it is given the same schedule; look for clocks, random "
    "numbers, static or captured variables, and storage that does not come from Memory";

void add_observations(const Definition& definition, const Observations& seen, Report& report) {
  for (std::size_t item = 0; item < seen.worst_steps.size(); ++item) {
    if (seen.worst_steps[item] == 0) continue;
    std::size_t& worst = report.worst_steps[definition.menu[item].method];
    worst = std::max(worst, seen.worst_steps[item]);
  }
  for (const auto& [function, steps] : seen.reached) report.reached[function] += steps;
  report.outcomes.insert(seen.outcomes.begin(), seen.outcomes.end());
}

class Checker {
 public:
  Checker(const Claim& claim, const CheckOptions& options)
      : definition_(claim.definition()),
        agenda_(definition_, options),
        budget_(options.limits, [this] { return status(); }),
        effort_{budget_, options.max_steps},
        done_(agenda_.tasks.size()),
        first_failure_(done_.size()) {
    report_.claim = claim.text();
  }

  Report run() && {
    run_jobs(std::min(budget_.limits().jobs, std::max<std::size_t>(done_.size(), 1)),
             [this](std::size_t /*job*/) { work(); });
    report_.runs = effort_.runs;
    report_.steps = effort_.steps;
    report_.states = effort_.states;
    conclude();
    state_bounds(definition_, agenda_, done_, report_);
    report_.seconds = budget_.elapsed().count();
    return std::move(report_);
  }

 private:
  std::string status() const {
    return absl::StrCat(finished_.load(), " of ", done_.size(), " searches done, ",
                        effort_.runs.load(), " runs, ", effort_.steps.load(), " steps");
  }

  // Tasks before a failed one run to their end, so that the report does not depend on the jobs.
  void work() {
    Runner runner(definition_, agenda_.threads(), effort_);
    for (std::size_t task = next_++; task < first_failure_ && !budget_.is_spent(); task = next_++) {
      runner.stop_when([this, task] { return task > first_failure_; });
      done_[task] = agenda_.perform(runner, agenda_.tasks[task]);
      ++finished_;
      if (done_[task].outcome != Outcome::found && done_[task].outcome != Outcome::irreproducible)
        continue;
      const std::scoped_lock lock(mutex_);
      first_failure_ = std::min(first_failure_.load(), task);
    }
    const std::scoped_lock lock(mutex_);
    add_observations(definition_, runner.observations(), report_);
  }

  void conclude() {
    const auto any_ended = [&](Outcome outcome) {
      return std::ranges::count(done_, outcome, &Done::outcome) != 0;
    };
    if (first_failure_ < done_.size()) {
      if (const std::optional<Finding>& finding = done_[first_failure_].finding) explain(*finding);
      if (!report_.counterexample) report_.reason = irreproducible;
    } else if (any_ended(Outcome::stopped)) {
      report_.reason = budget_.reason();
    } else if (any_ended(Outcome::cut)) {
      report_.reason = absl::StrCat("a call took over ", agenda_.options.step_bound * 2,
                                    " steps without returning or repeating a state; raise the step "
                                    "bound, or call spin_hint() in loops that wait");
    } else {
      report_.verdict = Verdict::holds;
    }
  }

  // What was found is shown even if the limits have run out.
  void explain(const Finding& finding) {
    Budget unlimited({});
    Effort effort{unlimited};
    Runner runner(definition_, agenda_.threads(), effort);
    if (!budget_.is_spent())
      narrate(runner, shrink(runner, finding, agenda_.rules).schedule, report_);
    if (!report_.counterexample) narrate(runner, finding.schedule, report_);
  }

  const Definition& definition_;
  const Agenda agenda_;
  Budget budget_;
  Effort effort_;
  std::vector<Done> done_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> finished_ = 0;
  std::atomic<std::size_t> first_failure_;
  std::mutex mutex_;
  Report report_;
};

}  // namespace
}  // namespace internal

Report check(const Claim& claim, const CheckOptions& options) {
  return internal::Checker(claim, options).run();
}

Report replay(const Claim& claim, std::string_view schedule) {
  const std::string misfit = "the schedule is not one of this code's: ";
  const internal::Schedule parsed = internal::parse_schedule(schedule);
  try {
    internal::require_fit(claim.definition(), parsed.plan);
  } catch (const std::invalid_argument& error) {
    throw InputError(
        misfit +
        std::string(std::string_view(error.what()).substr(std::string_view("waitless: ").size())));
  }
  internal::Budget budget({});
  internal::Effort effort{budget};
  internal::Runner runner(claim.definition(), parsed.plan.threads.size(), effort);
  Report report;
  report.claim = claim.text();
  report.verdict = Verdict::holds;
  report.bounds = {{"threads", absl::StrCat(parsed.plan.threads.size())},
                   {"schedules", "the one given"}};
  if (const internal::Played played = internal::narrate(runner, parsed, report);
      !played.misfit.empty())
    throw InputError(misfit + played.misfit);
  internal::add_observations(claim.definition(), runner.observations(), report);
  report.runs = 1;
  report.steps = runner.steps();
  report.seconds = budget.elapsed().count();
  return report;
}

}  // namespace waitless
