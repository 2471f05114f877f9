#include "waitless/experiments/lab/lab.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "waitless/experiments/lab/internal/session.h"
#include "waitless/experiments/lab/internal/vetting.h"
#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/suggestion.h"

namespace waitless::internal::bench {

void Picker::add(double weight) { bounds_.push_back(total() + weight); }

std::vector<double> weights_of(const std::vector<std::string>& methods,
                               const std::map<std::string, double>& mix) {
  double total = 0;
  for (const auto& [name, weight] : mix) {
    if (std::ranges::count(methods, name) == 0)
      throw InputError("the mix names '" + name + "', which the description does not have." +
                       did_you_mean(name, methods));
    total += weight;
    if (!(weight >= 0) || !std::isfinite(total))
      throw InputError("the weight of '" + name + "' must be finite and not negative");
  }
  if (methods.empty() || (!mix.empty() && total == 0))
    throw InputError("there is no method to call");
  std::vector<double> weights;
  weights.reserve(methods.size());
  for (const std::string& name : methods) {
    const auto found = mix.find(name);
    weights.push_back(found != mix.end() ? found->second : static_cast<double>(mix.empty()));
  }
  return weights;
}

void require_values(const std::string& method, std::size_t count) {
  if (count == 0) throw InputError("an argument of '" + method + "' has no values");
}

namespace {

void add_deadlines(Session& session, const std::vector<Subject>& subjects, double update_percent,
                   const lab::Settings& settings) {
  const lab::DeadlineSettings& wished = *settings.deadline;
  if (update_percent == 0)
    throw InputError("the deadline experiment needs a mutator in the mix, for its writer");
  if (wished.periods.empty() || wished.bursts.empty())
    throw InputError("the deadline experiment needs a period and a burst");
  const Cell writer = {.workload = settings.name,
                       .work_ns = static_cast<std::size_t>(wished.work.count())};
  for (const bool updates : {false, true}) {
    if (!updates && update_percent == 100) continue;
    for (const std::chrono::milliseconds period : wished.periods) {
      for (const std::size_t burst : wished.bursts) {
        session.add_deadline(writer,
                             {.updates = updates,
                              .period_ms = static_cast<std::size_t>(period.count()),
                              .burst = burst,
                              .wake_ups = wished.wake_ups},
                             subjects);
      }
    }
  }
}

}  // namespace

lab::Report measure_workload(const std::function<Workload()>& workload,
                             const std::vector<Subject>& known, double update_percent,
                             vetting::AnyClass described, const lab::Settings& settings) {
  std::vector<Subject> subjects = select_subjects(known, settings.subjects);
  if (subjects.empty()) throw InputError("there is no subject to measure");
  std::vector<std::size_t> threads = settings.threads;
  if (threads.empty()) threads = {1, std::min(usable_core_count(), most_threads)};
  const auto bounded = [](std::chrono::milliseconds time) {
    return std::clamp<std::chrono::milliseconds>(time, -std::chrono::hours(1),
                                                 std::chrono::hours(1));
  };
  const Timing timing = {.warm_up = bounded(settings.warm_up),
                         .duration = bounded(settings.duration),
                         .stall = bounded(settings.stall.value_or(std::chrono::seconds(1)))};
  const Method method = {.timing = timing, .repeats = settings.repeats, .rate = settings.rate};
  validate(method);

  std::shared_ptr<const Workload> shared;
  Session session(
      method, [&](const Cell& /*cell*/) { return shared; },
      select_subjects(known, {"std::mutex"}).front());
  const auto add_experiments = [&](const std::vector<Subject>& measured) {
    Cell cell = {.workload = settings.name,
                 .update_percent = update_percent,
                 .work_ns = static_cast<std::size_t>(settings.work.count())};
    for (const std::size_t count : threads) {
      cell.threads = count;
      session.add_cell(cell, measured);
    }
    if (settings.stall) session.add_stall(cell, measured);
    if (settings.deadline) add_deadlines(session, measured, update_percent, settings);
  };
  add_experiments({});  // Refuses bad settings before the vetting, which takes a while.
  Vetting vetting(std::move(described), settings.mix);
  subjects = vetting.runnable(subjects);
  shared = std::make_shared<const Workload>(workload());
  add_experiments(subjects);
  for (const Trial& trial : session.trials()) {
    if (settings.on_progress) settings.on_progress(trial.name);
    trial.run();
  }
  lab::Report report = session.report();
  vetting.annotate(report);
  return report;
}

}  // namespace waitless::internal::bench
