#include "waitless/experiments/lab/internal/rig.h"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <latch>
#include <mutex>
#include <shared_mutex>
#include <stdexcept>
#include <thread>

#include "waitless/experiments/lab/internal/core_latency.h"
#include "waitless/experiments/lab/internal/trial.h"

namespace waitless::internal::bench {
namespace {

constexpr std::uint64_t calls_before_idling = 5000;

double heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

std::vector<Nanoseconds> after_warm_up(const Workload& workload, std::size_t threads,
                                       Nanoseconds warm_up, std::vector<Nanoseconds> lengths) {
  const Clock::time_point start = Clock::now();
  const auto copy = std::make_unique<State>(workload.initial);
  warm_up += (Clock::now() - start) * (2 + std::min(threads, usable_core_count()));
  lengths.insert(lengths.begin(), Rig::warm_phases, warm_up / Rig::warm_phases);
  return lengths;
}

Cell without_work(Cell cell) {
  cell.work_ns = 0;
  return cell;
}

std::uint64_t count_of(Nanoseconds time) { return static_cast<std::uint64_t>(time.count()); }

}  // namespace

Rig::Rig(const Subject& subject, const Workload& workload, const Cell& cell, Nanoseconds warm_up,
         const std::vector<Nanoseconds>& lengths, std::size_t spare_threads)
    : timeline_(after_warm_up(workload, cell.threads, warm_up, lengths)),
      subject_(subject),
      workload_(workload),
      cell_(cell),
      active_(cell.threads + spare_threads),
      cores_(usable_cores()),
      shaping_(workload, cell),
      shaping_without_work_(workload, without_work(cell)) {
  for (std::size_t thread = 0; thread < active_ + subject.idle_threads; ++thread) {
    const bool spare = thread >= cell.threads && thread < active_;
    workers_.push_back({.stream = CallStream(workload, spare ? 100 : cell.update_percent, thread),
                        .phases = std::vector<Worker::InPhase>(timeline_.phases())});
    workers_.back().stream.shape_by(shaping_);
  }
  // Merges the allocator's free blocks. Otherwise a new copy of a set would be scattered over
  // whatever the run before it freed, and its speed would depend on which subject that was.
  malloc_trim(0);
  bytes_before_ = heap_bytes();
  instance_ = subject.make(
      {.workload = workload, .threads = workers_.size(), .length = timeline_.planned()});
}

void Rig::run(const Timeline::Task& work) {
  // Weighing the heap locks the allocator, and detaching frees. So at the end, every call returns
  // first, then the heap is weighed, and then the threads detach.
  std::shared_mutex working;
  std::latch weighed(1);
  timeline_.run(
      workers_.size(),
      [&](std::size_t thread) {
        instance_->attach(Thread(thread));
        if (thread >= active_)
          instance_->run(Thread(thread), workers_[thread].stream, timeline_.phase(), 0,
                         calls_before_idling);
      },
      [&](std::size_t thread) {
        if (thread < active_) {
          const std::shared_lock calling(working);
          work(thread);
        } else {
          timeline_.await(timeline_.phases());
        }
        if (timeline_.phase() == timeline_.phases()) weighed.wait();
        instance_->detach(Thread(thread));
      },
      [&](std::size_t ended) {
        const bool is_last = ended + 1 == timeline_.phases();
        std::unique_lock none_calling(working, std::defer_lock);
        if (is_last) none_calling.lock();
        // The heap is not weighed as a timed phase begins.
        if (is_last || ended + 1 < warm_phases)
          peak_bytes_ = std::max(peak_bytes_, heap_bytes() - bytes_before_);
        if (is_last) weighed.count_down();
      });
  peak_bytes_ = std::max(peak_bytes_, heap_bytes() - bytes_before_);
  if (!workload_.explains(instance_->digest(), tally()))
    throw std::runtime_error("the final state does not match the results of the updates");
}

std::uint64_t Rig::limit_in(std::size_t phase) const {
  if (subject_.max_calls == nullptr) return no_limit;
  const double share = static_cast<double>(timeline_.planned(phase).count()) /
                       static_cast<double>(timeline_.planned().count());
  return 1 + (static_cast<std::uint64_t>(static_cast<double>(subject_.max_calls(cell_)) * share) /
              cell_.threads);
}

void Rig::hammer(std::size_t thread, std::size_t until) {
  Worker& worker = workers_[thread];
  for (std::size_t now = timeline_.phase(); now < until; now = timeline_.phase()) {
    const std::uint64_t limit = limit_in(now);
    const std::uint64_t updates = worker.stream.tally().updates;
    counts = {};
    const std::uint64_t calls =
        instance_->run(Thread(thread), worker.stream, timeline_.phase(), now, limit);
    worker.phases[now] = {
        .calls = calls, .updates = worker.stream.tally().updates - updates, .counts = counts};
    if (calls == limit) timeline_.end(now);
  }
}

void Rig::pace(std::size_t thread, double total_rate, std::size_t from, std::size_t until) {
  Worker& worker = workers_[thread];
  worker.latency = {};
  worker.service = {};
  worker.stream.shape_by(shaping_without_work_);
  const bool crowded = cell_.threads > cores_.size();
  // Two threads that the scheduler left on one core would show its time slices, not the subject.
  if (!crowded && cell_.threads > 1) move_to(cores_[thread]);
  const double mean_gap = 1e9 * static_cast<double>(cell_.threads) / total_rate;
  Random random(~thread);
  std::size_t bin = warm_phases;
  // If an earlier call has outlasted all these phases, their calls came due all the same.
  Clock::time_point due = timeline_.phase() < until ? Clock::now() : timeline_.start_of(from);
  const auto record = [&](Clock::time_point done, std::size_t now) {
    while (bin + 1 < until && bin < now && due >= timeline_.start_of(bin + 1)) ++bin;
    worker.latency.add(count_of(done - due));
    worker.phases[bin].worst = std::max<Nanoseconds>(worker.phases[bin].worst, done - due);
    const double uniform = static_cast<double>((random.next() >> 11U) + 1) * 0x1p-53;
    due += Nanoseconds(std::llround(-mean_gap * std::log(uniform)));
  };

  const std::uint64_t limit = limit_in(until - 1);
  std::uint64_t calls = 0;
  for (std::size_t now = timeline_.phase(); now < until; now = timeline_.phase()) {
    const Clock::time_point start = Clock::now();
    if (start < due) {
      if (crowded) std::this_thread::yield();
    } else if (instance_->run(Thread(thread), worker.stream, timeline_.phase(), now, 1) != 0) {
      const Clock::time_point done = Clock::now();
      worker.service.add(count_of(done - start));
      record(done, now);
      if (++calls >= limit) timeline_.end(now);
    }
  }
  // Calls that were due and never made have waited at least until the end.
  const Clock::time_point end = timeline_.start_of(until);
  while (due < end) record(end, until);
}

Worker::InPhase Rig::total_in(std::size_t phase) const {
  Worker::InPhase total;
  for (const Worker& worker : workers_) {
    const Worker::InPhase& one = worker.phases[phase];
    total.calls += one.calls;
    total.updates += one.updates;
    total.counts.runs += one.counts.runs;
    total.counts.copies += one.counts.copies;
    total.worst = std::max(total.worst, one.worst);
  }
  return total;
}

Tally Rig::tally() const {
  Tally total;
  for (const Worker& worker : workers_) {
    total.updates += worker.stream.tally().updates;
    total.result_sum += worker.stream.tally().result_sum;
  }
  return total;
}

}  // namespace waitless::internal::bench
