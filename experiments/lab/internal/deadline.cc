#include "waitless/experiments/lab/internal/deadline.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <thread>
#include <vector>

#include "waitless/experiments/lab/internal/core_latency.h"
#include "waitless/experiments/lab/internal/heap_calls.h"
#include "waitless/experiments/lab/internal/rig.h"
#include "waitless/experiments/lab/internal/system_calls.h"
#include "waitless/proofs/input_error.h"

namespace waitless::internal::bench {
namespace {

constexpr std::size_t sleeping_phase = Rig::warm_phases;
constexpr std::size_t sleeping_thread = 1;

// One call of the sleeping thread.
struct Observed {
  Nanoseconds latency{};
  Counts counts;  // Its `runs` leave out one run of an update of its own.
  bool timed = false;
  bool system_calls_counted = false;
};

// Counting a system call slows it, so they are counted in wake-ups that are not timed: the first,
// and then a sixth as many as will be timed.
std::size_t untimed_wake_ups(const Sleeper& sleeper) {
  return 1 + std::max<std::size_t>(sleeper.timed_wake_ups() / 6, 1);
}

class SleepingThread {
 public:
  SleepingThread(Rig& rig, const Subject& subject, const Sleeper& sleeper)
      : rig_(rig), sleeper_(sleeper), always_counted_(subject.realtime_reads && !sleeper.updates) {}

  std::vector<Observed> run() {
    const SystemCallCounter system_calls;
    const std::size_t untimed = untimed_wake_ups(sleeper_);
    std::vector<Observed> calls((untimed + sleeper_.timed_wake_ups()) * sleeper_.burst);
    rig_.timeline().await(sleeping_phase);
    std::size_t made = 0;
    for (; made < calls.size(); ++made) {
      if (made != 0 && made % sleeper_.burst == 0)
        std::this_thread::sleep_for(std::chrono::milliseconds(sleeper_.period_ms));
      // Once the writer has stopped, a call would have the object to itself.
      if (rig_.timeline().phase() != sleeping_phase) break;
      Observed& call = calls[made];
      call.timed = made >= untimed * sleeper_.burst;
      call.system_calls_counted = system_calls.works() && (!call.timed || always_counted_);
      make(call);
    }
    rig_.timeline().end(sleeping_phase);
    calls.resize(made);
    return calls;
  }

 private:
  void make(Observed& call) {
    Instance& instance = rig_.instance();
    CallStream& stream = rig_.workers()[sleeping_thread].stream;
    const Thread me(sleeping_thread);
    const Phase always = 0;
    // Brings the lab's own data and the clock's back into the cache, and calls nothing.
    instance.run(me, stream, always, 0, 0);
    keep(Clock::now());
    counts = {};
    const Clock::time_point start = Clock::now();
    SystemCallCounter::turn(call.system_calls_counted);
    instance.run(me, stream, always, 0, 1);
    SystemCallCounter::turn(false);
    call.latency = Clock::now() - start;
    call.counts = counts;
    if (sleeper_.updates && call.counts.runs != 0) --call.counts.runs;
  }

  Rig& rig_;
  Sleeper sleeper_;
  bool always_counted_;
};

// Of every `stride`th call that was timed: the least latency that this fraction do not exceed.
lab::Figure quantile(const std::vector<Observed>& calls, double fraction, std::size_t stride = 1) {
  std::vector<Nanoseconds> latencies;
  for (std::size_t index = 0; index < calls.size(); index += stride) {
    if (calls[index].timed) latencies.push_back(calls[index].latency);
  }
  if (latencies.empty()) return std::nullopt;
  std::ranges::sort(latencies);
  const auto rank =
      static_cast<std::size_t>(std::ceil(fraction * static_cast<double>(latencies.size())));
  return static_cast<double>(latencies[rank - 1].count());
}

// Over the calls after the first, of those that have the figure.
template <std::invocable<const Observed&> FigureOf>
lab::Figure mean_past_first(const std::vector<Observed>& calls, const FigureOf& figure_of) {
  double sum = 0;
  double count = 0;
  for (std::size_t index = 1; index < calls.size(); ++index) {
    const lab::Figure figure = figure_of(calls[index]);
    sum += figure.value_or(0);
    count += figure ? 1 : 0;
  }
  return count == 0 ? std::nullopt : lab::Figure(sum / count);
}

void fill_counts(const std::vector<Observed>& calls, bool heap_counted, lab::Deadline& deadline) {
  const auto fill = [&](std::uint64_t Counts::* count, lab::Figure& first, lab::Figure& mean) {
    const auto figure_of = [&](const Observed& call) -> lab::Figure {
      if (count == &Counts::system_calls && !call.system_calls_counted) return std::nullopt;
      return static_cast<double>(call.counts.*count);
    };
    first = figure_of(calls.front());
    mean = mean_past_first(calls, figure_of);
  };
  if (heap_counted)
    fill(&Counts::heap_calls, deadline.first_heap_calls, deadline.heap_calls_per_call);
  fill(&Counts::copies, deadline.first_copies, deadline.copies_per_call);
  fill(&Counts::runs, deadline.first_replays, deadline.replays_per_call);
  fill(&Counts::system_calls, deadline.first_system_calls, deadline.system_calls_per_call);
  deadline.copying_share =
      mean_past_first(calls, [](const Observed& call) { return call.counts.copies == 0 ? 0 : 1; });
}

}  // namespace

std::size_t Sleeper::timed_wake_ups() const {
  return wake_ups.value_or(std::clamp<std::size_t>(1000 / period_ms, 5, 250));
}

void validate(const Sleeper& sleeper) {
  if (sleeper.period_ms < 1 || sleeper.period_ms > 10'000)
    throw InputError("a period must be from 1 to 10000 ms");
  if (sleeper.burst < 1 || sleeper.burst > 100)
    throw InputError("a burst must be from 1 to 100 calls");
  if (sleeper.timed_wake_ups() < 1 || sleeper.timed_wake_ups() > 10'000)
    throw InputError("wake-ups must be from 1 to 10000");
}

lab::Deadline blank_deadline(const Subject& subject, const Cell& cell, const Sleeper& sleeper) {
  lab::Deadline deadline;
  deadline.cell = cell;
  deadline.call = sleeper.updates ? "update" : "read";
  deadline.period_ms = sleeper.period_ms;
  deadline.burst = sleeper.burst;
  deadline.subject = subject.name;
  return deadline;
}

lab::Deadline run_deadline(const Subject& subject, const Workload& workload, const Cell& cell,
                           Nanoseconds warm_up, const Sleeper& sleeper) {
  // The sleeping thread ends the phase. This bound is for a subject whose calls take very long.
  const std::size_t wake_ups = untimed_wake_ups(sleeper) + sleeper.timed_wake_ups();
  const std::chrono::milliseconds bound((2 * wake_ups * sleeper.period_ms) + 2000);
  const HeapCallCounter heap_calls;
  Rig rig(subject, workload, cell, warm_up, {bound}, 1);
  rig.workers()[sleeping_thread].stream =
      CallStream(workload, sleeper.updates ? 100 : 0, sleeping_thread);
  Cell without_work = cell;
  without_work.work_ns = 0;
  const Shaping shaping(workload, without_work);
  rig.workers()[sleeping_thread].stream.shape_by(shaping);

  std::vector<Observed> calls;
  rig.run([&](std::size_t thread) {
    if (rig.cores().size() > 1) move_to(rig.cores()[thread]);
    if (thread == sleeping_thread) {
      calls = SleepingThread(rig, subject, sleeper).run();
    } else {
      rig.hammer(thread, sleeping_phase + 1);
    }
  });

  lab::Deadline deadline = blank_deadline(subject, cell, sleeper);
  deadline.writer_throughput = static_cast<double>(rig.total_in(sleeping_phase).calls) /
                               rig.timeline().seconds_in(sleeping_phase);
  if (calls.empty()) return deadline;
  deadline.calls = static_cast<std::size_t>(std::ranges::count(calls, true, &Observed::timed));
  deadline.p50_ns = quantile(calls, 0.5);
  deadline.p90_ns = quantile(calls, 0.9);
  deadline.p99_ns = quantile(calls, 0.99);
  deadline.max_ns = quantile(calls, 1);
  deadline.waking_p90_ns = quantile(calls, 0.9, sleeper.burst);
  deadline.first_ns = static_cast<double>(calls.front().latency.count());
  fill_counts(calls, heap_calls.works(), deadline);
  return deadline;
}

}  // namespace waitless::internal::bench
