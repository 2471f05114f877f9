#include "waitless/experiments/lab/internal/trial.h"

#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "waitless/experiments/lab/internal/core_latency.h"
#include "waitless/experiments/lab/internal/freeze.h"
#include "waitless/experiments/lab/internal/rig.h"

namespace waitless::internal::bench {
namespace {

constexpr std::size_t timed = Rig::warm_phases;
constexpr std::size_t bins_in_third = 20;

double real(std::uint64_t count) { return static_cast<double>(count); }

void fill_latency(Rig& rig, lab::Result& result) {
  Histogram latency;
  Histogram service;
  for (const Worker& worker : rig.workers()) {
    latency.merge(worker.latency);
    service.merge(worker.service);
  }
  if (latency.empty()) return;
  result.p50_ns = latency.quantile(0.5);
  result.p99_ns = latency.quantile(0.99);
  result.p999_ns = latency.quantile(0.999);
  result.max_ns = latency.quantile(1);
  if (service.empty()) return;
  result.service_p999_ns = service.quantile(0.999);
  result.service_max_ns = service.quantile(1);
}

// Over the phases [first, last).
double rate_in(Rig& rig, std::size_t first, std::size_t last) {
  double calls = 0;
  double seconds = 0;
  for (std::size_t phase = first; phase < last; ++phase) {
    calls += real(rig.total_in(phase).calls);
    seconds += rig.timeline().seconds_in(phase);
  }
  return calls == 0 ? 0 : calls / seconds;
}

}  // namespace

std::size_t usable_core_count() { return std::max<std::size_t>(usable_cores().size(), 1); }

lab::Result run_trial(const Subject& subject, const Workload& workload, const Cell& cell,
                      const Timing& timing, lab::Figure rate) {
  std::vector<Nanoseconds> lengths = {timing.duration};
  // Pacing has a warm-up of its own, in which threads move to their cores and catch up.
  if (rate) lengths.insert(lengths.end(), {timing.duration / 8, timing.duration / 2});
  Rig rig(subject, workload, cell, timing.warm_up, lengths, 0);
  rig.run([&](std::size_t thread) {
    rig.hammer(thread, timed + 1);
    if (!rate) return;
    rig.pace(thread, *rate, timed + 1, timed + 2);
    rig.pace(thread, *rate, timed + 2, timed + 3);
  });

  lab::Result result;
  const Worker::InPhase total = rig.total_in(timed);
  result.throughput = rate_in(rig, timed, timed + 1);
  result.cores_used = rig.timeline().processor_seconds_in(timed) / rig.timeline().seconds_in(timed);
  // An allocator that stands in for glibc's, as a sanitizer's does, shows nothing.
  if (subject.on_heap && rig.peak_bytes() > 0) result.peak_bytes = rig.peak_bytes();
  result.offered_rate = rate;
  fill_latency(rig, result);
  if (total.calls == 0) return result;

  const double calls = real(total.calls);
  std::uint64_t fewest = no_limit;
  for (std::size_t thread = 0; thread < cell.threads; ++thread)
    fewest = std::min(fewest, rig.workers()[thread].phases[timed].calls);
  if (cell.threads > 1) result.fairness = real(fewest * cell.threads) / calls;
  if (subject.only_workload.empty()) {
    result.copies = real(total.counts.copies);
    result.copies_per_call = *result.copies / calls;
    result.replays_per_call = std::max(0.0, real(total.counts.runs) - real(total.updates)) / calls;
  }
  if (const std::optional<Stats> stats = rig.instance().stats())
    result.helps_per_call =
        real(stats->helped) / real(std::max<std::uint64_t>(stats->operations, 1));
  return result;
}

lab::Stall run_stall(const Subject& subject, const Workload& workload, const Cell& cell,
                     const Timing& timing, lab::Figure rate) {
  constexpr std::size_t freeze = timed + bins_in_third;
  constexpr std::size_t thaw = freeze + bins_in_third;
  constexpr std::size_t end = thaw + bins_in_third;
  Rig rig(subject, workload, cell, timing.warm_up,
          std::vector<Nanoseconds>(end - timed, timing.stall / bins_in_third), 1);
  Timeline& timeline = rig.timeline();
  std::size_t frozen_in = thaw;
  rig.run([&](std::size_t thread) {
    if (thread < cell.threads) {
      rig.hammer(thread, rate ? timed : end);
      if (rate) rig.pace(thread, *rate, timed, end);
      return;
    }
    timeline.await(freeze);
    const auto hold = [&] {
      frozen_in = std::min(thaw, timeline.phase().load());
      timeline.await(thaw);
    };
    freeze_in_update(rig.instance(), Thread(thread), rig.workers()[thread].stream, hold,
                     [&] { return timeline.phase() >= thaw; });
  });

  lab::Stall stall;
  stall.frozen_from = frozen_in - timed;
  stall.frozen_until = thaw - timed;
  stall.offered_rate = rate;
  for (std::size_t phase = timed; phase < end; ++phase) {
    stall.bin_ms += 1e3 * timeline.seconds_in(phase) / (end - timed);
    if (!rate) {
      stall.bin_throughput.push_back(rate_in(rig, phase, phase + 1));
      continue;
    }
    stall.bin_max_ns.push_back(static_cast<double>(rig.total_in(phase).worst.count()));
    if (phase >= frozen_in && phase < thaw)
      stall.frozen_max_ns = std::max(stall.frozen_max_ns.value_or(0), stall.bin_max_ns.back());
  }
  // The bin in which the thread froze is only partly a frozen one.
  const double before = rate_in(rig, timed, freeze);
  if (before > 0 && frozen_in + 1 < thaw) stall.kept = rate_in(rig, frozen_in + 1, thaw) / before;
  return stall;
}

}  // namespace waitless::internal::bench
