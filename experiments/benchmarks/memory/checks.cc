#include "waitless/experiments/benchmarks/memory/checks.h"

#include <algorithm>
#include <array>
#include <barrier>
#include <chrono>
#include <cstddef>
#include <latch>
#include <memory>
#include <stdexcept>
#include <thread>

#include "waitless/experiments/benchmarks/memory/heap_meter.h"
#include "waitless/experiments/benchmarks/workloads/workloads.h"
#include "waitless/experiments/lab/internal/freeze.h"
#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/universal/wait_free.h"

namespace waitless::internal::bench {
namespace {

constexpr std::int64_t kibibyte = 1024;
constexpr std::int64_t mebibyte = 1024 * kibibyte;

struct Stage {
  std::uint64_t calls_per_thread;
  std::function<void()> afterwards;  // Runs while the threads wait.
};

using MakeCalls = std::function<void(std::size_t thread, std::uint64_t count)>;

// The same threads run all the stages, and nothing is allocated here between two of them.
void run_stages(std::size_t threads, const MakeCalls& calls, const std::vector<Stage>& stages) {
  std::barrier<> turn(static_cast<std::ptrdiff_t>(threads) + 1);
  std::vector<std::jthread> workers;
  workers.reserve(threads);
  for (std::size_t thread = 0; thread < threads; ++thread) {
    workers.emplace_back([&, thread] {
      for (const Stage& stage : stages) {
        calls(thread, stage.calls_per_thread);
        turn.arrive_and_wait();
        turn.arrive_and_wait();
      }
    });
  }
  for (const Stage& stage : stages) {
    turn.arrive_and_wait();
    stage.afterwards();
    turn.arrive_and_wait();
  }
}

std::string own_account(const Stats& stats) {
  return "stats(): replicas " + std::to_string(stats.replicas) + ", bytes " +
         std::to_string(stats.bytes);
}

std::int64_t bytes_of_copy(const State& state) {
  const HeapMeter meter;
  const auto copy = std::make_unique<State>(state);
  return meter.bytes();
}

// A construction on a workload, with two busy threads and one that can be stalled.
struct Busy {
  Busy(const Subject& subject, const Cell& cell)
      : workload(*workload_for(cell)),
        copy(bytes_of_copy(workload.initial)),
        streams{CallStream(workload, cell.update_percent, 0),
                CallStream(workload, cell.update_percent, 1), CallStream(workload, 100, 2)},
        object(subject.make({workload, streams.size(), {}})) {}

  void run(const std::vector<Stage>& stages) {
    const Phase always = 0;
    run_stages(
        2,
        [&](std::size_t thread, std::uint64_t count) {
          object->run(Thread(thread), streams.at(thread), always, 0, count);
        },
        stages);
  }

  void check_state() const {
    Tally total;
    for (const CallStream& stream : streams)
      total = {total.updates + stream.tally().updates,
               total.result_sum + stream.tally().result_sum};
    if (!workload.explains(object->digest(), total))
      throw std::runtime_error("the final state does not match the results of the updates");
  }

  Workload workload;
  std::int64_t copy;
  std::array<CallStream, 3> streams;
  HeapMeter meter;
  std::unique_ptr<Instance> object;
};

// The peak while two threads are busy: at most 4 copies of the object and 4 MiB.
Finding peak_heap(const Subject& subject, const Cell& cell) {
  Busy busy(subject, cell);
  busy.run({{2'000'000, [] {}}});
  Finding finding = {busy.meter.peak_bytes(), (4 * busy.copy) + (4 * mebibyte),
                     "a copy is " + std::to_string(busy.copy) + " B; " +
                         own_account(busy.object->stats().value())};
  busy.check_state();
  return finding;
}

// The growth between N and 10 N updates by two threads, while a third is stalled or absent. The
// limit allows for one replica made late and 1 MiB of log, and is under a byte for each update.
Finding heap_growth(const Subject& subject, const Cell& cell, bool stalled) {
  constexpr std::uint64_t first_updates = 1'000'000;
  Busy busy(subject, cell);
  std::latch entered(1);
  std::latch released(1);
  const std::function<void()> hold = [&] {
    entered.count_down();
    released.wait();
  };
  std::thread victim;
  const auto begin_stall = [&] {
    if (!stalled) return;
    victim = std::thread([&] {
      freeze_in_update(*busy.object, Thread(2), busy.streams[2], hold, [] { return false; });
    });
    entered.wait();
  };
  std::int64_t early = 0;
  std::int64_t late = 0;
  busy.run({{first_updates / 20, begin_stall},
            {first_updates / 2, [&] { early = busy.meter.bytes(); }},
            {9 * first_updates / 2, [&] { late = busy.meter.bytes(); }}});
  released.count_down();
  if (stalled) victim.join();
  busy.check_state();
  return {late - early, busy.copy + mebibyte,
          std::to_string(early) + " B after 1 million updates, " + std::to_string(late) +
              " B after 10 million"};
}

template <std::size_t bytes>
MakeCalls increments(WaitFree<long>& counter) {
  using Argument = std::array<int, bytes / sizeof(int)>;
  return [&counter](std::size_t /*thread*/, std::uint64_t count) {
    for (; count != 0; --count)
      counter.update([](long& value, const Argument& more) { return value += more.back() + 1; },
                     Argument{});
  };
}

// A counter's size and heap after `threads` threads, or none, have hammered it: at most 16 KiB.
Finding idle_counter(std::size_t threads) {
  constexpr std::uint64_t calls = 8'000'000;
  const HeapMeter meter;
  const auto counter = std::make_unique<WaitFree<long>>();
  if (threads > 0) run_stages(threads, increments<8>(*counter), {{calls / threads, [] {}}});
  Finding finding = {
      meter.bytes(), 16 * kibibyte,
      "sizeof is " + std::to_string(sizeof(*counter)) + " B; " + own_account(counter->stats())};
  if (counter->snapshot() != (threads > 0 ? long{calls} : 0))
    throw std::runtime_error("the counter lost updates");
  return finding;
}

// The allocations of warmed-up updates that carry this many bytes of arguments: none.
template <std::size_t bytes>
Finding allocations(std::size_t threads) {
  constexpr std::uint64_t calls_per_thread = 2'000'000;
  // The first stage warms up. A pool that reaches a new high-water mark may still grow later.
  constexpr std::size_t repeats = 5;
  WaitFree<long> counter;
  const HeapMeter meter;
  std::vector<std::int64_t> totals;
  totals.reserve(repeats + 1);
  const Stage stage = {calls_per_thread, [&] { totals.push_back(meter.allocations()); }};
  run_stages(threads, increments<bytes>(counter), std::vector(repeats + 1, stage));

  std::array<std::int64_t, repeats> each{};
  for (std::size_t i = 0; i < repeats; ++i) each.at(i) = totals[i + 1] - totals[i];
  std::ranges::sort(each);
  return {each[repeats / 2], 0,
          "median of 5 runs of " + std::to_string(calls_per_thread * threads) + " updates; " +
              std::to_string(totals.back() - totals.front()) + " in all"};
}

}  // namespace

std::vector<MemoryCheck> counter_checks() {
  std::vector<MemoryCheck> checks;
  for (const std::size_t threads : {0U, 2U, 8U}) {
    checks.push_back({"bytes of an idle counter",
                      threads == 0 ? "fresh" : "after " + std::to_string(threads) + " threads",
                      [=] { return idle_counter(threads); }});
  }
  for (const std::size_t threads : {1U, 2U}) {
    const std::string where = threads == 1 ? " bytes, 1 thread" : " bytes, 2 threads";
    checks.push_back({"allocations", "8" + where, [=] { return allocations<8>(threads); }});
    checks.push_back({"allocations", "48" + where, [=] { return allocations<48>(threads); }});
  }
  return checks;
}

std::vector<MemoryCheck> busy_checks(const Subject& subject, const Cell& cell) {
  const std::string where = (subject.name == "WaitFree" ? "" : subject.name + ", ") + cell.text();
  std::vector<MemoryCheck> checks = {
      {"peak bytes", where, [=] { return peak_heap(subject, cell); }}};
  if (cell.update_percent != 100) return checks;
  checks.push_back({"growth in bytes", where, [=] { return heap_growth(subject, cell, false); }});
  checks.push_back(
      {"growth with a thread stalled", where, [=] { return heap_growth(subject, cell, true); }});
  return checks;
}

}  // namespace waitless::internal::bench
