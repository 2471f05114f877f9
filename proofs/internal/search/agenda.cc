#include "waitless/proofs/internal/search/agenda.h"

#include <algorithm>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/internal/mix.h"
#include "waitless/proofs/internal/search/cycles.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {
namespace {

void validate(const CheckOptions& options) {
  const auto require = [](bool condition, const std::string& rule) {
    if (!condition) throw std::invalid_argument("waitless: " + rule);
  };
  require(options.shard.index >= 1 && options.shard.index <= options.shard.count,
          "a shard K/N needs K from 1 to N");
  require(options.step_bound >= 1 && options.step_bound <= 1'000'000,
          "the step bound must be from 1 to 1000000");
  require(options.samples <= 100'000'000, "samples must be at most 100000000");
  require(options.search != Search::random || options.samples > 0,
          "a random search needs at least one sample");
}

}  // namespace

Agenda::Agenda(const Definition& definition, const CheckOptions& chosen)
    : options(chosen),
      scenarios(choose_scenarios(definition, chosen)),
      contests(choose_contests(definition, chosen, scenarios)),
      rules{.weak_memory = chosen.weak_memory,
            .spurious_failures = chosen.spurious_failures,
            .crashes = chosen.crashes,
            .step_bound = chosen.step_bound} {
  validate(options);
  std::size_t count = 0;
  const auto add = [&](const Task& task) {
    if (count++ % options.shard.count == options.shard.index - 1) tasks.push_back(task);
  };
  const std::size_t batch = std::max<std::size_t>(50, options.samples / 64);
  for (std::size_t plan = 0; plan < scenarios.plans.size(); ++plan) {
    if (options.search != Search::random) add({Task::Kind::schedules, plan});
    for (std::size_t seed = 0; options.search == Search::random && seed < options.samples;
         seed += batch) {
      add({Task::Kind::seeds, plan, seed, std::min(batch, options.samples - seed)});
    }
  }
  if (!contests.empty() && options.max_states > 0) add({Task::Kind::cycles});
  for (std::size_t contest = 0; contest < contests.size(); ++contest)
    add({Task::Kind::adversary, contest});
}

Done Agenda::perform(Runner& runner, const Task& task) const {
  Done done{Outcome::covered};
  // A search that goes back notices by itself when a run does not repeat, but only if it has to.
  if (&task == tasks.data() && task.kind <= Task::Kind::seeds)
    done = {compare_two_runs(runner, scenarios.plans[task.index], rules)};
  if (done.outcome == Outcome::covered) {
    const std::uint64_t seed = mix(options.seed, task.index);
    switch (task.kind) {
      case Task::Kind::schedules:
        done = search_schedules(runner, task.index);
        break;
      case Task::Kind::seeds:
        done = {search_randomly(runner, scenarios.plans[task.index], rules, seed + task.first_seed,
                                task.seeds)};
        break;
      case Task::Kind::cycles:
        done = search_cycles(runner);
        break;
      case Task::Kind::adversary:
        done = {search_against(runner, contests[task.index].plan,
                               {.step_bound = options.step_bound}, contests[task.index].victim,
                               seed)};
        break;
    }
  }
  if (done.outcome == Outcome::found) done.finding = runner.finding();
  return done;
}

Done Agenda::search_schedules(Runner& runner, std::size_t scenario) const {
  const Plan& plan = scenarios.plans[scenario];
  if (options.search != Search::bounded) {
    const bool insists = options.search == Search::exhaustive;
    const Outcome outcome =
        search_exhaustively(runner, plan, rules, insists ? any_effort : options.effort);
    if (insists || (outcome != Outcome::over_effort && outcome != Outcome::cut))
      return {outcome, outcome == Outcome::covered};
  }
  const Outcome outcome = search_bounded(runner, plan, rules, options.preemptions, any_effort);
  if (outcome != Outcome::covered || options.search == Search::bounded) return {outcome};
  return {search_randomly(runner, plan, rules, mix(options.seed, scenario), options.samples)};
}

// If one plan has too many states, so will most. The adversaries deal with those.
Done Agenda::search_cycles(Runner& runner) const {
  for (auto contest = contests.begin(); contest != contests.end(); ++contest) {
    if (std::ranges::find(contests.begin(), contest, contest->plan, &Contest::plan) != contest)
      continue;
    const Outcome outcome = search_for_cycles(
        runner, contest->plan, {.step_bound = options.step_bound}, options.max_states);
    if (outcome != Outcome::covered)
      return {outcome == Outcome::over_effort ? Outcome::covered : outcome};
  }
  return {Outcome::covered, true};
}

}  // namespace waitless::internal
