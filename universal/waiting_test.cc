// What one call costs, counted in steps, replays, copies and waits under a schedule that repeats.
// A step is a nanosecond here.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <random>
#include <stdexcept>
#include <utility>
#include <vector>

#include "waitless/universal/testing/stepped_memory.h"
#include "waitless/universal/wait_free.h"

namespace waitless::waiting_test {
namespace {

using std::chrono::nanoseconds;
using test::SteppedMemory;
using test::Stepper;
using testing::AllOf;
using testing::Ge;
using testing::Le;
using Live = std::vector<std::size_t>;

// Counts what each thread does to it.
struct Counted {
  Counted() = default;
  Counted(const Counted& other) : n(other.n) {
    ++copies;
    for (int i = 0; i < copy_steps; ++i) Stepper::step();
  }

  long increment() {
    ++runs;
    Stepper::step();
    return ++n;
  }

  static inline int copy_steps = 0;
  static inline thread_local long copies = 0;
  static inline thread_local long runs = 0;
  long n = 0;
};

using Counter = WaitFree<Counted, SteppedMemory>;

void pause(long steps) {
  for (long step = 0; step < steps; ++step) Stepper::step();
}

// Each thread keeps the turn for a few steps.
Stepper::Choose side_by_side() {
  return [random = std::mt19937(1)](std::size_t last, const Live& live) mutable {
    const bool stays = random() % 4 != 0 && std::ranges::count(live, last) == 1;
    return stays ? last : live[random() % live.size()];
  };
}

internal::Tuning scaled(bool is_large) {
  Counted::copy_steps = 0;
  return {.min_entries = 1024,
          .max_entries = 1024,
          .slow_copy = std::chrono::seconds(is_large ? 0 : 1),
          .far_lag = 64,
          .tick = nanoseconds(300),
          .busy_updates = 2,
          .housekeeping_calls = 8,
          .time_slice = nanoseconds(20'000),
          .idle_after = nanoseconds(1'000'000)};
}

struct Cost {
  long replays = 0;
  long copies = 0;
};

// The most that one call costs a thread that returns each time a writer has made `away` updates.
// It returns at any step of the writer's.
Cost cost_after_absence(long away, bool updates, bool is_large) {
  Counter counter({}, {}, scaled(is_large));
  long made = 0;
  long wakes_at = 2000;
  std::atomic<bool> finished = false;
  Stepper stepper([&, both = side_by_side()](std::size_t last, const Live& live) {
    return made < wakes_at ? live.front() : both(last, live);
  });
  Cost worst;
  stepper.run(2, [&](std::size_t me) {
    for (; me == 0 && !finished; ++made) counter.update(&Counted::increment);
    for (long call = 0; me == 1 && call < 12; ++call) {
      pause(call * 5);
      Counted::runs = updates ? -1 : 0;
      Counted::copies = 0;
      const long at_least = made;
      EXPECT_GE(updates ? counter.update(&Counted::increment) : counter.read(&Counted::n),
                at_least);
      worst = {std::max(worst.replays, Counted::runs), worst.copies + Counted::copies};
      wakes_at = made + away;
    }
    finished = true;
  });
  return worst;
}

TEST(Absence, CostsNeitherReplaysNorCopies) {
  for (const long away : {30, 700, 5000}) {
    for (const bool is_large : {false, true}) {
      for (const bool updates : {false, true}) {
        const Cost cost = cost_after_absence(away, updates, is_large);
        EXPECT_EQ(cost.replays, 0) << away << " updates away";
        EXPECT_EQ(cost.copies, 0) << away << " updates away";
      }
    }
  }
}

// The first visit is so long that the writer makes a second replica. The later ones are short.
TEST(Sharing, ABusyThreadWaitsForAVisitorRatherThanReviveAnOldReplica) {
  internal::Tuning tuning = scaled(false);
  tuning.min_entries = tuning.max_entries = 8192;
  Counter counter({}, {.max_wait = nanoseconds(2000)}, tuning);
  long made = 0;
  long wakes_at = 200;
  std::atomic<bool> finished = false;
  Stepper stepper([&, both = side_by_side()](std::size_t last, const Live& live) {
    return made < wakes_at ? live.front() : both(last, live);
  });
  stepper.run(2, [&](std::size_t me) {
    for (; me == 0 && !finished; ++made) counter.update(&Counted::increment);
    EXPECT_LT(Counted::runs, made + 250);  // The 200 are for the second replica.
    for (int visit = 0; me == 1 && visit < 10; ++visit) {
      counter.read([&](const Counted&) { pause(visit == 0 ? 3000 : 100); });
      wakes_at = made + 50;
    }
    finished = true;
  });
  EXPECT_EQ(counter.stats().copies, 2U);
}

// Two threads have a replica each. The one that is ahead stalls, just as a third thread calls.
TEST(Sharing, MovesOnFromAStalledHolderToOneThatRuns) {
  Counter counter({}, {.max_wait = nanoseconds(5000)}, scaled(false));
  bool stalled = false;
  std::atomic<bool> finished = false;
  Stepper stepper([&, next = side_by_side()](std::size_t last, Live live) mutable {
    if (!finished) std::erase(live, stalled ? 0 : 2);
    return next(last, live);
  });
  stepper.run(3, [&](std::size_t me) {
    if (me == 2) {
      counter.read(&Counted::n);
      EXPECT_EQ(Counted::copies, 0);
      finished = true;
    }
    for (int calls = 0; !finished; ++calls) {
      if (me == 1 && stalled) counter.update(by_value([](Counted&) { pause(100); }));
      counter.read([&](const Counted&) {
        stalled = stalled || (me == 0 && calls == 600);
        pause(200);
      });
    }
  });
}

TEST(Sharing, EndsForThreadsThatCollideAllTheTime) {
  const Counter counter({}, {}, scaled(false));
  Stepper stepper(side_by_side());
  stepper.run(2, [&](std::size_t) {
    for (int i = 0; i < 300; ++i) counter.read([](const Counted&) { pause(20); });
    SteppedMemory::spins = 0;
    for (int i = 0; i < 100; ++i) counter.read([](const Counted&) { pause(20); });
    EXPECT_EQ(SteppedMemory::spins, 0);
  });
  EXPECT_EQ(counter.stats().replicas, 3U);
}

// The spins of a read that finds the only replica's holder stalled.
long spins_beside_a_stalled_holder(nanoseconds max_wait) {
  const Counter counter({}, {.max_wait = max_wait}, scaled(false));
  bool stalled = false;
  long spins = 0;
  Stepper stepper([&](std::size_t, const Live& live) { return stalled ? live.back() : 0; });
  stepper.run(2, [&](std::size_t me) {
    counter.read([&](const Counted&) {
      stalled = true;
      Stepper::step();
    });
    if (me == 1) spins = SteppedMemory::spins;
  });
  EXPECT_EQ(counter.stats().copies, 2U);
  return spins;
}

TEST(MaxWait, BoundsTheWaitForAStalledHolder) {
  EXPECT_EQ(spins_beside_a_stalled_holder({}), 0);
  // A spin here is three steps.
  EXPECT_THAT(spins_beside_a_stalled_holder(nanoseconds(900)), AllOf(Ge(200), Le(300)));
  EXPECT_THAT(spins_beside_a_stalled_holder(nanoseconds(9000)), AllOf(Ge(2000), Le(3000)));
}

TEST(MaxWait, MayNotBeNegative) {
  EXPECT_THROW(Counter({}, {.max_wait = nanoseconds(-1)}), std::invalid_argument);
}

struct StoppedClock : SteppedMemory {
  static nanoseconds now() { return {}; }
};

TEST(MaxWait, BoundsTheSpinsEvenIfTheClockStops) {
  internal::WaitBudget<StoppedClock> budget(nanoseconds(100));
  SteppedMemory::spins = 0;
  EXPECT_FALSE(budget.wait([] { return false; }, nanoseconds(30)));
  EXPECT_FALSE(budget.wait([] { return false; }));
  EXPECT_FALSE(budget.wait([] { return false; }));
  EXPECT_EQ(SteppedMemory::spins, 100);
}

struct Contest {
  long most_spins = 0;  // In one call.
  long yields = 0;
  long changes = 0;  // Times that the log changed hands.
  std::vector<long> calls;
};

// Threads update for a fixed time, with `gap` steps between their calls.
Contest contest(Counter& counter, std::size_t threads, Stepper::Choose choose, long gap = 0) {
  Contest result{.calls = std::vector<long>(threads)};
  Stepper stepper(std::move(choose));
  stepper.run(threads, [&](std::size_t me) {
    for (long last = 0; Stepper::clock() < 200'000; ++result.calls[me]) {
      SteppedMemory::spins = 0;
      const long now = counter.update(&Counted::increment);
      result.most_spins = std::max(result.most_spins, SteppedMemory::spins);
      if (std::exchange(last, now) != now - 1 && Stepper::clock() > 100'000) ++result.changes;
      pause(gap);
    }
    result.yields += SteppedMemory::yields;
  });
  return result;
}

TEST(BackOff, GivesBusyThreadsTurnsWithinMaxWait) {
  Counter patient({}, {.max_wait = nanoseconds(4000)}, scaled(false));
  const Contest turns = contest(patient, 2, side_by_side());
  EXPECT_THAT(turns.most_spins, AllOf(Ge(400), Le(4000)));
  EXPECT_GT(std::ranges::min(turns.calls) * 2, std::ranges::max(turns.calls));
  EXPECT_EQ(turns.yields, 0);

  Counter impatient({}, {.max_wait = {}}, scaled(false));
  const Contest race = contest(impatient, 2, side_by_side());
  EXPECT_EQ(race.most_spins, 0);
  EXPECT_GT(race.changes, turns.changes * 4);
}

// One core, which goes round the threads whenever one yields or has had a long time slice.
Stepper::Choose one_core() {
  return [left = 0L, yields = std::vector<long>(8)](std::size_t last, const Live& live) mutable {
    const bool has_yielded = std::exchange(yields[last], SteppedMemory::yields) != yields[last];
    if (--left > 0 && !has_yielded && std::ranges::count(live, last) == 1) return last;
    left = 9973;
    const auto next = std::ranges::upper_bound(live, last);
    return next == live.end() ? live.front() : *next;
  };
}

TEST(Crowding, OnlyThreadsThatCallWithoutPauseYield) {
  internal::Tuning tuning = scaled(true);
  tuning.time_slice = nanoseconds(2000);
  const auto yields = [&](nanoseconds max_wait, long gap) {
    Counter counter({}, {.max_wait = max_wait}, tuning);
    return contest(counter, 3, one_core(), gap).yields;
  };
  EXPECT_GT(yields(nanoseconds(300), 0), 20);
  EXPECT_EQ(yields(nanoseconds(300), 600), 0);
  EXPECT_EQ(yields({}, 0), 0);
}

// A copy takes as long as the log needs to move on by many segments.
TEST(Throttle, LetsASlowCopyEndWithinReach) {
  internal::Tuning tuning = scaled(true);
  tuning.min_entries = tuning.max_entries = 128;
  tuning.far_lag = 16;
  tuning.time_slice = nanoseconds(1'000'000);
  tuning.max_yields = 0;
  Counted::copy_steps = 15'000;
  Counter counter({}, {.max_wait = nanoseconds(2000)}, tuning);
  contest(counter, 2, side_by_side());
  EXPECT_LE(counter.stats().copies, 4U);
}

// The steps of one read by a newcomer, after so many threads were once inside a call together.
long steps_after_a_crowd(std::size_t crowd) {
  Counter counter({}, {.max_wait = {}}, {.min_entries = 16, .max_entries = 16});
  std::size_t inside = 0;
  Stepper([&](std::size_t, const Live& live) {
    return inside < crowd ? inside : live.front();
  }).run(crowd, [&](std::size_t) {
    counter.read([&](const Counted&) {
      ++inside;
      Stepper::step();
    });
  });
  for (int i = 0; i < 100; ++i) counter.update(&Counted::increment);
  Stepper alone([](std::size_t, const Live&) { return 0U; });
  alone.run(1, [&](std::size_t) { EXPECT_EQ(counter.read(&Counted::n), 100); });
  return alone.steps(0);
}

TEST(IdleThreads, AddNothingToACall) { EXPECT_EQ(steps_after_a_crowd(60), steps_after_a_crowd(2)); }

}  // namespace
}  // namespace waitless::waiting_test
