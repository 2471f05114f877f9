#include "waitless/proofs/history/stress.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <ostream>
#include <random>
#include <stdexcept>
#include <thread>
#include <vector>

#include "waitless/proofs/history/internal/checker.h"
#include "waitless/proofs/history/internal/oracle_model.h"
#include "waitless/proofs/history/recorder.h"

namespace waitless {
namespace internal::history {
namespace {

// Lets threads go at one instant, so that even a short round has calls that overlap.
class StartingLine {
 public:
  explicit StartingLine(std::size_t threads) : missing_(threads) {}

  void wait() {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point arrival = Clock::now();
    if (missing_.fetch_sub(1) == 1) start_.store(arrival + std::chrono::microseconds(20));
    // A thread that could not be started never comes.
    while (start_.load() == Clock::time_point()) {
      if (Clock::now() > arrival + std::chrono::seconds(1)) return;
      std::this_thread::yield();
    }
    for (const Clock::time_point start = start_.load(); Clock::now() < start;) {
    }
  }

 private:
  std::atomic<std::size_t> missing_;
  std::atomic<std::chrono::steady_clock::time_point> start_{};
};

// For each thread, the signatures that it may call, grouped by method.
using Menu = std::vector<std::vector<std::size_t>>;

Menu menu_for(std::span<const Signature> signatures, std::size_t thread) {
  Menu menu;
  for (std::size_t i = 0; i < signatures.size(); ++i) {
    const Signature& each = signatures[i];
    if (!each.threads.empty() && std::ranges::count(each.threads, thread) == 0) continue;
    if (menu.empty() || signatures[menu.back()[0]].name != each.name) menu.emplace_back();
    menu.back().push_back(i);
  }
  return menu;
}

History run_round(const Subject& subject, std::span<const Signature> signatures,
                  const StressOptions& options, std::size_t round) {
  const std::size_t ramp = options.rounds / 4 + 1;
  const std::size_t calls =
      std::max<std::size_t>(1, options.calls * std::min(round + 1, ramp) / ramp);
  std::mt19937_64 random(options.seed * 1'000'003 + round);
  std::vector<std::vector<std::size_t>> scripts(options.threads);
  for (std::size_t thread = 0; thread < options.threads; ++thread) {
    // Methods are equally likely, however many arguments each has.
    const Menu menu = menu_for(signatures, thread);
    while (!menu.empty() && scripts[thread].size() < calls) {
      const std::vector<std::size_t>& method = menu[random() % menu.size()];
      scripts[thread].push_back(method[random() % method.size()]);
    }
  }
  Recorder recorder(options.threads, {.burst = 1 + round % 2, .reserve = calls});
  StartingLine line(options.threads);
  run_jobs(options.threads, [&](std::size_t thread) {
    const Thread me(thread);
    line.wait();
    for (const std::size_t each : scripts[thread]) {
      recorder.begin(me, signatures[each].name, signatures[each].argument);
      const std::string result = subject(each, me);
      recorder.end(
          me, signatures[each].returns ? std::optional<std::string_view>(result) : std::nullopt);
    }
    recorder.flush(me);
  });
  return recorder.history();
}

std::size_t count_overlapping(const Log& log, std::size_t threads) {
  std::vector<Time> busy_until(threads);
  std::size_t count = 0;
  for (const Call& call : log.calls) {
    Time& mine = busy_until[static_cast<std::size_t>(call.process)];
    mine = 0;
    if (std::ranges::max(busy_until) > call.begin) ++count;
    mine = call.end;
  }
  return count;
}

}  // namespace

StressReport run_stress(const std::function<Subject()>& make_subject, const MakeOracle& make_oracle,
                        const StressOptions& options) {
  if (options.threads == 0 || options.threads > 1024 || options.rounds == 0 || options.calls == 0) {
    throw std::invalid_argument("waitless: stress needs 1 to 1024 threads, a round and a call");
  }
  const std::unique_ptr<Oracle> oracle = make_oracle();
  StressReport report{.verdict = Verdict::holds};
  Budget budget(options.limits, [&] { return "round " + std::to_string(report.rounds); });
  // A round that is too hard to check should not keep later ones from finding a fault.
  const Effort effort{.max_steps = 2'000'000 + 100 * options.threads * options.calls};
  while (report.rounds < options.rounds && report.verdict != Verdict::violated) {
    if (budget.is_spent()) {
      report.verdict = Verdict::inconclusive;
      report.round = {.history = {}, .reason = budget.reason()};
      break;
    }
    const History history =
        run_round(make_subject(), oracle->signatures(), options, report.rounds++);
    if (history.size() == 0)
      throw std::invalid_argument("waitless: no thread has a method to call");
    report.calls += history.size();
    report.overlapping += count_overlapping(history.log(), options.threads);
    HistoryReport round =
        check_model(history, *make_oracle_model(history, make_oracle, nullptr), budget, effort);
    if (round && !report) continue;
    report.verdict = round.verdict;
    report.round = std::move(round);
  }
  return report;
}

}  // namespace internal::history

std::ostream& operator<<(std::ostream& out, const StressReport& report) {
  out << report.rounds << " rounds, " << report.calls << " calls, " << report.overlapping
      << " of them overlapping\n";
  return report ? out << "holds: every round is linearizable\n" : out << report.round;
}

}  // namespace waitless
