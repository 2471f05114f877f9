// A workload and a subject that are small enough for tests to vary.

#ifndef WAITLESS_EXPERIMENTS_LAB_TESTING_COUNTER_H_
#define WAITLESS_EXPERIMENTS_LAB_TESTING_COUNTER_H_

#include <chrono>
#include <cstddef>
#include <memory>
#include <mutex>
#include <string>

#include "waitless/experiments/lab/internal/session.h"
#include "waitless/experiments/lab/internal/subjects/locks.h"

namespace waitless::internal::bench::test {

struct Count {
  Value increment() { return ++value; }
  [[nodiscard]] Value digest() const { return value; }

  Value value = 0;
};

struct CountCalls : Calls {
  static constexpr std::size_t update_bytes = sizeof(&Count::increment);

  template <Storable Visitor>
  static auto visit(const Workload& workload, const Visitor& visitor) {
    return visitor(static_cast<const CountCalls&>(*workload.calls));
  }
  template <Storable S>
  static Value update(S& subject, Thread me, Draw /*draw*/) {
    return subject.update(me, on_state<&Count::increment>);
  }
  template <Storable S>
  static void read(S& subject, Thread me, Draw /*draw*/) {
    keep(subject.read(me, on_state<&Count::digest>));
  }
};

using Increment = Value (State::*)();
using Get = Value (State::*)() const;
using Honest = Behind<Lock<std::mutex>>;

inline Workload counter() {
  return {.initial = State(std::in_place, Count()),
          .calls = std::make_shared<const CountCalls>(),
          .numbers_updates = true};
}

template <Measurable S>
Subject subject_of() {
  return {.name = "mine", .make = maker<S, CountCalls>()};
}

inline Session counter_session(const Timing& timing) {
  return Session(
      {.timing = timing, .repeats = 1, .latency = false},
      [](const Cell& /*cell*/) { return std::make_shared<const Workload>(counter()); },
      subject_of<Honest>());
}

// A busy machine may give a thread no turn in so short a run, so it is lengthened until it shows.
template <std::predicate<const Timing&> Attempt>
bool eventually(Attempt attempt) {
  using std::chrono::milliseconds;
  for (milliseconds time(20); time < milliseconds(5000); time *= 3) {
    if (attempt(Timing{.warm_up = milliseconds(1), .duration = time, .stall = time})) return true;
  }
  return false;
}

}  // namespace waitless::internal::bench::test

#endif  // WAITLESS_EXPERIMENTS_LAB_TESTING_COUNTER_H_
