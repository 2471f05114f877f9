// A subject is one way to share a sequential state between threads. This measures one.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECT_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECT_H_

#include <atomic>
#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/sample.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/timed_run.h"
#include "waitless/experiments/benchmarks/workload.h"

namespace waitless::bench {

// What a subject may know of the run that it is built for.
struct Setup {
  Cell cell;
  Timing timing;
  std::optional<unsigned> max_threads = std::nullopt;  // Overrides a construction's default.
};

// A subject that has state for each thread. `attach` is called on that thread before the warm-up,
// and `caller` then gives the thread what it makes its calls on.
template <typename S>
concept PerThread = requires(S& subject, unsigned thread) {
  subject.attach(thread);
  { subject.caller(thread) } -> Caller;
};

template <typename S>
concept ReportsEffort = requires(const S& subject) {
  { subject.effort() } -> std::same_as<Effort>;
};

template <typename S>
concept Drivable = Caller<S> || PerThread<S>;

// `snapshot` is called after the threads have ended.
template <typename S, typename State>
concept SubjectOf = SequentialState<State> && Drivable<S> &&
                    std::constructible_from<S, const State&, const Setup&> && requires(S& subject) {
                      { subject.snapshot() } -> std::convertible_to<State>;
                    };

template <template <typename> typename S>
concept Subject = SubjectOf<S<Counter>, Counter> && SubjectOf<S<KeySet>, KeySet>;

namespace internal {

template <Caller C>
ThreadLog call_until_over(C& caller, const Cell& cell, unsigned thread,
                          const std::atomic<Phase>& phase) {
  CallStream stream(cell, thread);
  std::uint64_t calls = 0;
  // One loop serves both phases, so that the warm-up trains the very code that is timed.
  for (Phase now = phase.load(std::memory_order_relaxed); now != Phase::over;
       now = phase.load(std::memory_order_relaxed)) {
    calls += now == Phase::timed ? 1 : 0;
    stream.call_next(caller);
  }
  return {.timed_calls = calls, .tally = stream.tally()};
}

template <Drivable S>
struct alignas(padding_bytes) Padded {
  template <SequentialState State>
  Padded(const State& initial, const Setup& setup) : subject(initial, setup) {}

  S subject;
};

}  // namespace internal

// Runs the cell's calls on `subject`.
template <Drivable S>
RunLog drive(S& subject, const Setup& setup) {
  return run_timed(
      setup.cell.threads, setup.timing,
      [&]([[maybe_unused]] unsigned thread) {
        if constexpr (PerThread<S>) {
          subject.attach(thread);
        }
      },
      [&](unsigned thread, const std::atomic<Phase>& phase) {
        if constexpr (PerThread<S>) {
          auto&& caller = subject.caller(thread);
          return internal::call_until_over(caller, setup.cell, thread, phase);
        } else {
          return internal::call_until_over(subject, setup.cell, thread, phase);
        }
      });
}

// Measures a new S in one cell. Throws if it ends in a state that its results do not explain.
template <template <typename> typename S>
  requires Subject<S>
Measurement measure(const Setup& setup) {
  return with_initial_state(setup.cell.workload, [&]<SequentialState State>(const State& initial) {
    defragment_heap();
    const auto padded = std::make_unique<internal::Padded<S<State>>>(initial, setup);
    S<State>& subject = padded->subject;
    const RunLog log = drive(subject, setup);

    Measurement measurement{.seconds = log.seconds,
                            .calls_per_second = log.calls_per_second(),
                            .slowest_share = log.slowest_share(),
                            .cores_used = log.processor_seconds / log.seconds};
    if constexpr (ReportsEffort<S<State>>) {
      measurement.effort = subject.effort();
    }
    if (!subject.snapshot().follows_from(initial, log.tally())) {
      throw std::runtime_error("the final state does not match the results of the updates");
    }
    return measurement;
  });
}

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECT_H_
