#include "waitless/experiments/benchmarks/memory/checks.h"

#include <algorithm>
#include <array>
#include <barrier>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/memory/heap_meter.h"
#include "waitless/experiments/benchmarks/memory/stalled_update.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"
#include "waitless/experiments/benchmarks/subjects/wrapped.h"
#include "waitless/experiments/benchmarks/timed_run.h"
#include "waitless/experiments/benchmarks/workload.h"
#include "waitless/universal/wait_free.h"

namespace waitless::bench {
namespace {

constexpr std::int64_t kibibyte = 1024;
constexpr std::int64_t mebibyte = 1024 * kibibyte;
constexpr Timing busy = {.warm_up = {}, .window = std::chrono::milliseconds(500)};

template <SequentialState State>
using Object = Wrapped<State, WaitFree<State>>;

template <SequentialState State>
std::int64_t bytes_of_copy(const State& state) {
  const HeapMeter meter;
  const auto copy = std::make_unique<State>(state);
  // The call keeps the compiler from removing the allocation.
  static_cast<void>(copy->read(Operation(0, false)));
  return meter.bytes();
}

template <SequentialState State>
std::string own_account(WaitFree<State>& object) {
  const auto stats = object.stats();
  return "stats(): replicas " + std::to_string(stats.replicas) + ", bytes " +
         std::to_string(stats.bytes);
}

template <SequentialState State>
void check_state(Object<State>& object, const State& initial, Tally tally) {
  if (!object.snapshot().follows_from(initial, tally)) {
    throw std::runtime_error("the final state does not match the results of the updates");
  }
}

struct Stage {
  std::int64_t calls_per_thread;
  std::function<void()> afterwards;  // Runs while the threads wait.
};

// The same threads run all the stages, and nothing is allocated here between two of them.
void run_stages(unsigned threads, const std::function<void(unsigned thread)>& call,
                const std::vector<Stage>& stages) {
  std::barrier<> turn(threads + 1);
  std::vector<std::jthread> workers;
  workers.reserve(threads);
  for (unsigned thread = 0; thread < threads; ++thread) {
    workers.emplace_back([&, thread] {
      for (const Stage& stage : stages) {
        for (std::int64_t i = 0; i < stage.calls_per_thread; ++i) {
          call(thread);
        }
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

template <std::size_t Bytes>
Finding allocations(unsigned threads) {
  constexpr std::int64_t calls_per_thread = 2'000'000;
  using Argument = std::array<std::uint32_t, Bytes / sizeof(std::uint32_t)>;

  WaitFree<Counter> object{Counter()};
  const auto call = [&](unsigned /*thread*/) {
    object.update(
        [](Counter& counter, const Argument& argument) {
          return counter.update(Operation(argument.back(), true));
        },
        Argument{});
  };
  // The first stage warms up. A pool that reaches a new high-water mark may still grow later.
  constexpr std::size_t repeats = 5;
  const HeapMeter meter;
  std::vector<std::int64_t> totals;
  totals.reserve(repeats + 1);
  const Stage stage = {calls_per_thread, [&] { totals.push_back(meter.allocations()); }};
  run_stages(threads, call, std::vector(repeats + 1, stage));

  std::array<std::int64_t, repeats> counts{};
  for (std::size_t i = 0; i < repeats; ++i) {
    counts.at(i) = totals[i + 1] - totals[i];
  }
  std::ranges::sort(counts);
  return {.measured = counts[repeats / 2],
          .limit = 0,
          .unit = "allocations",
          .detail = "median of " + std::to_string(repeats) + " runs of " +
                    std::to_string(calls_per_thread * threads) + " updates; " +
                    std::to_string(totals.back() - totals.front()) + " in all"};
}

}  // namespace

Finding peak_heap(const Cell& cell) {
  return with_initial_state(cell.workload, [&]<SequentialState State>(const State& initial) {
    const Setup setup = {.cell = cell, .timing = busy};
    const std::int64_t copy = bytes_of_copy(initial);
    const HeapMeter meter;
    const auto object = std::make_unique<Object<State>>(initial, setup);
    const RunLog log = drive(*object, setup);
    Finding finding = {
        .measured = meter.peak_bytes(),
        .limit = (4 * copy) + (4 * mebibyte),
        .unit = "B",
        .detail = "a copy is " + std::to_string(copy) + " B; " + own_account(object->object())};
    check_state(*object, initial, log.tally());
    return finding;
  });
}

Finding heap_growth(Workload workload, bool stalled) {
  constexpr std::int64_t first_updates = 1'000'000;
  const Cell cell = {.workload = workload, .update_percent = 100, .threads = 2};
  return with_initial_state(workload, [&]<SequentialState State>(const State& initial) {
    const std::int64_t copy = bytes_of_copy(initial);
    std::array streams = {CallStream(cell, 0), CallStream(cell, 1)};
    const HeapMeter meter;
    const auto object = std::make_unique<Object<State>>(initial, Setup{.cell = cell, .timing = {}});

    std::optional<StalledUpdate> stall;
    const auto begin_stall = [&] {
      if (stalled) {
        stall.emplace(object->object());
      }
    };
    std::int64_t early = 0;
    std::int64_t late = 0;
    run_stages(cell.threads, [&](unsigned thread) { streams.at(thread).call_next(*object); },
               {{first_updates / 20, begin_stall},
                {first_updates / 2, [&] { early = meter.bytes(); }},
                {9 * first_updates / 2, [&] { late = meter.bytes(); }}});
    stall.reset();

    const RunLog log = {.threads = {{.tally = streams[0].tally()}, {.tally = streams[1].tally()}}};
    check_state(*object, initial, log.tally());
    return Finding{.measured = late - early,
                   .limit = copy + mebibyte,
                   .unit = "B",
                   .detail = std::to_string(early) + " B after " + std::to_string(first_updates) +
                             " updates, " + std::to_string(late) + " B after 10 times as many"};
  });
}

Finding idle_counter(unsigned threads) {
  const Setup setup = {
      .cell = {.workload = Workload::counter, .update_percent = 100, .threads = threads},
      .timing = busy};
  const HeapMeter meter;
  const auto object = std::make_unique<Object<Counter>>(Counter(), setup);
  const Tally tally = threads > 0 ? drive(*object, setup).tally() : Tally();
  Finding finding = {.measured = meter.bytes(),
                     .limit = 16 * kibibyte,
                     .unit = "B",
                     .detail = "sizeof is " + std::to_string(sizeof(WaitFree<Counter>)) + " B; " +
                               own_account(object->object())};
  check_state(*object, Counter(), tally);
  return finding;
}

Finding small_operation_allocations(unsigned threads) { return allocations<8>(threads); }

Finding large_operation_allocations(unsigned threads) { return allocations<48>(threads); }

}  // namespace waitless::bench
