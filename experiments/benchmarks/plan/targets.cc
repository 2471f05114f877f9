#include "waitless/experiments/benchmarks/plan/targets.h"

#include <absl/strings/str_format.h>

#include <cmath>
#include <string>

#include "waitless/experiments/lab/internal/session.h"

namespace waitless::internal::bench {
namespace {

using lab::Result;
using Targets = std::vector<lab::Target>;

lab::Target judged(const std::string& name, const std::string& where, double measured,
                   const std::string& relation, double limit, const std::string& detail = "") {
  const bool met = measured == limit ? relation != ">" : (measured < limit) == (relation == "<=");
  return {name, where, measured, relation, limit, met, detail};
}

bool is_plain(const Cell& cell) { return cell.keys == "uniform" && cell.work_ns == 0; }

bool is_set_of(const Cell& cell, std::size_t size) {
  return cell.workload == "set" && cell.size == size;
}

lab::Figure least_share(const Cell& cell) {
  if (is_set_of(cell, 1000) || is_set_of(cell, 100'000))
    return cell.update_percent == 0 ? 0.90 : 0.70;
  return cell.workload == "counter" && cell.update_percent == 100 ? lab::Figure(0.40)
                                                                  : std::nullopt;
}

void judge_share(const lab::Report& /*report*/, const Result& r, Targets& targets) {
  if (!r.of_ceiling || !least_share(r.cell)) return;
  targets.push_back(judged("share of the ceiling", r.cell.text(), *r.of_ceiling,
                           ">=", *least_share(r.cell),
                           absl::StrFormat("%.3g of %.3g M calls/s", *r.throughput / 1e6,
                                           *r.throughput / *r.of_ceiling / 1e6)));
}

void judge_fairness(const lab::Report& /*report*/, const Result& r, Targets& targets) {
  if (r.fairness)
    targets.push_back(judged("slowest thread's share", r.cell.text(), *r.fairness, ">=", 0.25));
}

void judge_steady_state(const lab::Report& report, const Result& r, Targets& targets) {
  if (!is_set_of(r.cell, 100'000) || r.cell.threads != 2 || r.cell.update_percent == 0) return;
  if (r.copies)
    targets.push_back(judged("copies in steady state", r.cell.text(), *r.copies, "<=", 0));
  const Result* mutex = find_result(report.results, r.cell, "std::mutex");
  if (mutex == nullptr || !(mutex->p999_ns > 0) || !r.p999_ns) return;
  targets.push_back(
      judged("p99.9 over std::mutex's", r.cell.text(), *r.p999_ns / *mutex->p999_ns, "<=", 1,
             absl::StrFormat("%.1f and %.1f us; the call alone, %.1f and %.1f us", *r.p999_ns / 1e3,
                             *mutex->p999_ns / 1e3, r.service_p999_ns.value_or(NAN) / 1e3,
                             mutex->service_p999_ns.value_or(NAN) / 1e3)));
}

void judge_size(const lab::Report& report, const Result& r, Targets& targets) {
  Cell smaller = r.cell;
  smaller.size = 100'000;
  const Result* base = find_result(report.results, smaller, r.subject);
  if (!is_set_of(r.cell, 1'000'000) || !r.of_ceiling || base == nullptr || !(base->of_ceiling > 0))
    return;
  targets.push_back(judged(
      "share over that at 100000 keys", r.cell.text(), *r.of_ceiling / *base->of_ceiling, ">=",
      0.75, absl::StrFormat("%.2f and %.2f of the ceiling", *r.of_ceiling, *base->of_ceiling)));
}

// The limit leaves room for noise, and none for a scan of the threads.
void judge_max_threads(const lab::Report& report, const Result& r, Targets& targets) {
  const Result* base = find_result(report.results, r.cell, "WaitFree/max_threads=2");
  for (const std::string limit : {"128", "4096"}) {
    const Result* other = find_result(report.results, r.cell, "WaitFree/max_threads=" + limit);
    if (base == nullptr || other == nullptr || !base->throughput || !(other->throughput > 0))
      continue;
    targets.push_back(judged("cost at max_threads " + limit + " over 2", r.cell.text(),
                             *base->throughput / *other->throughput, "<=", 1.25));
  }
}

// Against the best of the subjects that were linked from outside, in each cell with updates.
void judge_rivals(const std::vector<const Result*>& ours, const lab::Report& report,
                  Targets& targets) {
  double log_sum = 0;
  double cells = 0;
  for (const Result* r : ours) {
    const Result* rival = nullptr;
    for (const Result& each : report.results) {
      if (each.cell == r->cell && each.family == "outside" &&
          each.throughput > (rival == nullptr ? 0.0 : rival->throughput))
        rival = &each;
    }
    if (rival == nullptr || r->cell.update_percent == 0) continue;
    targets.push_back(judged("over the best outside subject", r->cell.text(),
                             *r->throughput / *rival->throughput, ">", 1, rival->subject));
    log_sum += std::log(targets.back().measured);
    ++cells;
  }
  if (cells > 0)
    targets.push_back(judged("over the best outside subject", "geometric mean",
                             std::exp(log_sum / cells), ">=", 3));
}

}  // namespace

std::vector<lab::Target> judge_targets(const lab::Report& report) {
  std::vector<const Result*> ours;
  for (const Result& result : report.results) {
    if (result.subject == "WaitFree" && result.throughput && is_plain(result.cell))
      ours.push_back(&result);
  }
  Targets targets;
  for (const auto judge :
       {judge_fairness, judge_max_threads, judge_share, judge_steady_state, judge_size}) {
    for (const Result* result : ours) judge(report, *result, targets);
  }
  judge_rivals(ours, report, targets);
  for (const lab::Stall& stall : report.stalls) {
    if (stall.subject != "WaitFree" || stall.error) continue;
    targets.push_back(judged("kept with a thread frozen", stall.cell.text(), stall.kept.value_or(0),
                             ">=", 0.7,
                             stall.kept ? "" : "no thread froze in time: lengthen --stall"));
  }
  return targets;
}

}  // namespace waitless::internal::bench
