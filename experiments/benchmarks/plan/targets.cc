#include "waitless/experiments/benchmarks/plan/targets.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <concepts>
#include <string>
#include <vector>

#include "waitless/experiments/lab/internal/output/summary.h"
#include "waitless/experiments/lab/internal/output/tables.h"
#include "waitless/experiments/lab/internal/session.h"

namespace waitless::internal::bench {
namespace {

using lab::Deadline;
using lab::Result;

bool is_application(const Cell& cell) {
  return cell.workload == "string-map" || cell.workload == "order-book" ||
         cell.workload == "timers";
}

bool is_set_or_counter(const Cell& cell) {
  return cell.keys == "uniform" && cell.work_ns == 0 &&
         (cell.workload == "set" || (cell.workload == "counter" && cell.update_percent == 100));
}

class Judge {
 public:
  explicit Judge(lab::Report& report) : report_(report) {
    for (const Result& result : report.results) {
      if (result.subject == "WaitFree" && result.throughput > 0) ours_.push_back(&result);
    }
  }

  void deadlines() {
    for (const Deadline& each : report_.deadlines) {
      if (each.error) continue;
      if (each.subject == "WaitFree") judge_wait_free(each);
      if (each.subject == "WaitFreeRealtime" && each.call == "read") judge_realtime(each);
    }
  }

  void applications() {
    const auto of_mutex = [](const Result& r) { return r.of_mutex; };
    judge_mean("over the best lock", 1.3, is_application,
               [](const Result& r) { return r.of_best_lock; });
    judge_mean("over std::mutex", 2, is_application, of_mutex);
    for (const Result* r : ours_) {
      if (is_application(r->cell) && r->of_mutex)
        at_least("over std::mutex", r->cell.text(), *r->of_mutex, 1);
    }
    if (std::ranges::count(report_.results, "outside", &Result::family) != 0)
      judge_mean("over the best outside subject", 3.3, is_application,
                 [&](const Result& r) { return over_outside(r); });
  }

  void ceiling() {
    if (std::ranges::count(report_.results, "ceiling", &Result::subject) == 0) return;
    judge_mean("share of the ceiling", 0.67, is_set_or_counter,
               [](const Result& r) { return r.of_ceiling; });
  }

  void fairness() {
    for (const Result* r : ours_) {
      if (r->fairness) at_least("slowest thread's share", r->cell.text(), *r->fairness, 0.25);
    }
  }

  void thread_counts() {
    for (const Result* r : ours_) {
      for (const std::string limit : {"128", "4096"})
        judge_cost("cost at max_threads " + limit + " over 2", r->cell, "WaitFree/max_threads=2",
                   "WaitFree/max_threads=" + limit);
      judge_cost("cost with 32 idle threads over none", r->cell, "WaitFree",
                 "WaitFree/idle_threads=32");
    }
  }

  void stalls() {
    for (const lab::Stall& stall : report_.stalls) {
      if (stall.error || (stall.subject != "WaitFree" && stall.subject != "WaitFreeRealtime"))
        continue;
      at_least("kept with a thread frozen", stall.cell.text(), stall.kept.value_or(0), 0.7,
               stall.kept ? stall.subject : "no thread froze in time: lengthen --stall");
    }
  }

 private:
  void at_least(const std::string& name, const std::string& where, double measured, double limit,
                const std::string& detail = "") {
    report_.targets.push_back({name, where, measured, ">=", limit, measured >= limit, detail});
  }
  void at_most(const std::string& name, const std::string& where, double measured, double limit,
               const std::string& detail = "") {
    report_.targets.push_back({name, where, measured, "<=", limit, measured <= limit, detail});
  }
  void not_judged(const std::string& name, const std::string& reason) {
    const std::string warning = "the target '" + name + "' was not judged: " + reason;
    if (std::ranges::count(report_.warnings, warning) == 0) report_.warnings.push_back(warning);
  }

  // In the same cell, for the same call and period.
  [[nodiscard]] const Deadline* find(const Deadline& like, const std::string& subject,
                                     std::size_t burst) const {
    for (const Deadline& each : report_.deadlines) {
      if (each.subject == subject && each.burst == burst && each.cell == like.cell &&
          each.call == like.call && each.period_ms == like.period_ms)
        return &each;
    }
    return nullptr;
  }

  // Within `ratio` times the rival's p90, or within `floor_ns`.
  void judge_p90(const Deadline& ours, const std::string& rival_name, double ratio,
                 double floor_ns) {
    const std::string name = ours.subject + "'s p90 over " + rival_name + "'s";
    const Deadline* rival = find(ours, rival_name, ours.burst);
    if (rival == nullptr || !(rival->p90_ns > 0))
      return not_judged(name, rival_name + " has no figure");
    const auto judge = [&](lab::Figure Deadline::* figure, const std::string& where) {
      const double theirs = (rival->*figure).value_or(*rival->p90_ns);
      const double limit = std::max(ratio, floor_ns / theirs);
      if (ours.*figure) {
        at_most(name, where, *(ours.*figure) / theirs, limit,
                time_text(ours.*figure) + " and " + time_text(theirs));
      } else {
        report_.targets.push_back({name, where, 0, "<=", limit, false, "no timed call ended"});
      }
    };
    judge(&Deadline::p90_ns, ours.text());
    // Where single calls were not run, the first call of each burst stands for one.
    if (find(ours, ours.subject, 1) == nullptr)
      judge(&Deadline::waking_p90_ns, ours.text() + ", first of each burst");
  }

  void judge_wait_free(const Deadline& ours) {
    judge_p90(ours, "std::mutex", 2, 10'000);
    if (ours.copying_share)
      at_most("WaitFree's calls that copy, in %", ours.text(), 100 * *ours.copying_share, 2);
  }

  void judge_realtime(const Deadline& ours) {
    const std::string rival_name = "xenium/left-right";
    judge_p90(ours, rival_name, 1.5, 0);
    if (const Deadline* rival = find(ours, rival_name, ours.burst);
        rival != nullptr && rival->writer_throughput > 0)
      at_least("WaitFreeRealtime's writer over " + rival_name + "'s", ours.text(),
               ours.writer_throughput.value_or(0) / *rival->writer_throughput, 0.7);

    double work = 0;
    std::string detail;
    const auto add = [&](const std::string& what, lab::Figure first, lab::Figure later) {
      if (!first) return not_judged("no " + what + " in a read", "they were not counted");
      work += *first + later.value_or(0);
      if (*first > 0 || later > 0) detail += (detail.empty() ? "" : ", ") + what;
    };
    add("heap calls", ours.first_heap_calls, ours.heap_calls_per_call);
    add("copies", ours.first_copies, ours.copies_per_call);
    add("replays", ours.first_replays, ours.replays_per_call);
    add("system calls", ours.first_system_calls, ours.system_calls_per_call);
    at_most("WaitFreeRealtime's work in a read", ours.text(), work, 0, detail);
  }

  template <std::invocable<const Result&> RatioOf>
  void judge_mean(const std::string& name, double limit, bool (*counts_in)(const Cell&),
                  const RatioOf& ratio_of) {
    std::vector<double> ratios;
    std::string worst;
    bool wanted = false;
    for (const Result* r : ours_) {
      if (!counts_in(r->cell)) continue;
      wanted = true;
      const lab::Figure ratio = ratio_of(*r);
      if (!ratio) continue;
      if (ratios.empty() || *ratio < std::ranges::min(ratios))
        worst = "the worst is " + number(ratio) + ", in " + r->cell.text();
      ratios.push_back(*ratio);
    }
    if (!ratios.empty()) {
      at_least(name, absl::StrFormat("geometric mean of %d cells", ratios.size()),
               *geometric_mean(ratios), limit, worst);
    } else if (wanted) {
      not_judged(name, "a subject that it compares with has no figure");
    }
  }

  [[nodiscard]] lab::Figure over_outside(const Result& ours) const {
    lab::Figure best;
    for (const Result& each : report_.results) {
      if (each.cell == ours.cell && each.family == "outside")
        best = std::max(best, each.throughput);
    }
    return best > 0 ? lab::Figure(*ours.throughput / *best) : std::nullopt;
  }

  // The limit leaves room for noise, and none for a scan of the threads.
  void judge_cost(const std::string& name, const Cell& cell, const std::string& base_name,
                  const std::string& other_name) {
    const Result* base = find_result(report_.results, cell, base_name);
    const Result* other = find_result(report_.results, cell, other_name);
    if (base != nullptr && other != nullptr && base->throughput && other->throughput > 0)
      at_most(name, cell.text(), *base->throughput / *other->throughput, 1.25);
  }

  lab::Report& report_;
  std::vector<const Result*> ours_;
};

}  // namespace

void judge_targets(lab::Report& report) {
  Judge judge(report);
  judge.fairness();
  judge.thread_counts();
  judge.stalls();
  judge.ceiling();
  judge.applications();
  judge.deadlines();
}

}  // namespace waitless::internal::bench
