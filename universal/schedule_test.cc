// The shipped engine, one atomic access at a time, under seeded and adversarial schedules. This
// samples sequentially consistent runs; it is not an exhaustive search.
//
// WAITLESS_SEEDS=100000 in the environment runs more seeds.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <random>
#include <string>
#include <vector>

#include "waitless/universal/lock_free.h"
#include "waitless/universal/testing/journal.h"
#include "waitless/universal/testing/stepped_memory.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_realtime.h"

namespace waitless::schedule_test {
namespace {

using std::chrono::nanoseconds;
using test::Journal;
using test::JournalCall;
using test::SteppedMemory;
using test::Stepper;
using testing::HasSubstr;
using Live = std::vector<std::size_t>;

unsigned seeds() {
  const char* text = std::getenv("WAITLESS_SEEDS");  // NOLINT(concurrency-mt-unsafe)
  return text == nullptr ? 400 : static_cast<unsigned>(std::stoul(text));
}

internal::Tuning random_tuning(std::mt19937& random) {
  const auto below = [&](unsigned limit) { return static_cast<std::uint32_t>(random() % limit); };
  const std::uint32_t entries = 2 + below(7) + (below(4) == 0 ? 16 : 0);
  return {.min_entries = entries,
          .max_entries = entries << below(2),
          .fast_rounds = below(4),
          .hopeful_scans = below(2),
          .slow_copy = std::chrono::seconds(below(2)),
          .near_lag = below(2),
          .far_lag = below(4),
          .tick = nanoseconds(1U << below(12)),
          .busy_updates = below(2),
          .max_looks = below(4),
          .housekeeping_calls = 1U << below(3),
          .time_slice = nanoseconds(below(400)),
          .max_yields = below(3),
          .idle_after = nanoseconds(below(2) * 5000)};
}

// Switches at a rate drawn for the run, and now and then leaves a thread asleep for a long time.
Stepper::Choose random_schedule(std::mt19937& random) {
  return [&random, rate = 2U << (random() % 7), asleep_until = std::array<long, 8>{}](
             std::size_t last, const Live& live) mutable {
    if (std::ranges::count(live, last) == 1 && random() % rate != 0) return last;
    if (random() % 8 == 0)
      asleep_until.at(last) = Stepper::clock() + static_cast<long>(random() % 2000);
    std::size_t next = live[random() % live.size()];
    for (int tries = 0; tries < 8 && asleep_until.at(next) > Stepper::clock(); ++tries) {
      next = live[random() % live.size()];
    }
    return next;
  };
}

template <class Object>
constexpr bool is_realtime = std::same_as<Object, WaitFreeRealtime<Journal, SteppedMemory>>;

template <class Object>
JournalCall make_call(Object& object, std::optional<int> id) {
  JournalCall call;
  call.id = id;
  Stepper::step();
  call.start = Stepper::clock();
  try {
    if (!id) {
      call.seen = object.read(&Journal::ids);
    } else if (*id % 3 == 1) {
      call.seen = object.update([](Journal& j, int small) { return j.append(small); }, *id);
    } else if (*id % 3 == 2) {
      call.seen = object.update(&Journal::append, *id);
    } else {
      call.seen = object.update([](Journal& j, const auto& ids) { return j.append(ids[0]); },
                                std::vector<int>{*id});
    }
    call.took_effect = id.has_value();
  } catch (const OutOfMemory& error) {
    call.took_effect = error.took_effect();
  }
  // Such an update of a realtime object reaches reads only with some later one.
  const bool is_pending = is_realtime<Object> && call.took_effect && !call.seen;
  call.end = is_pending ? std::numeric_limits<long>::max() : Stepper::clock();
  return call;
}

struct Totals {
  std::uint64_t helped = 0;
  long results_lost = 0;
  long without_effect = 0;
};

template <class Object>
void run_seed(unsigned seed, bool scarce, Totals& totals) {
  std::mt19937 random(seed);
  const std::size_t threads = 2 + (random() % 3);
  Object object({},
                {.max_threads = threads,
                 .detect_divergence = random() % 8 == 0,
                 .max_wait = nanoseconds((random() % 3) * (random() % 200))},
                random_tuning(random));
  Stepper stepper(random_schedule(random));
  if (scarce) stepper.runs_out = [&, rate = 4U << (random() % 4)] { return random() % rate == 0; };
  std::vector<JournalCall> calls;
  int next_id = 0;
  stepper.run(threads, [&](std::size_t) {
    for (int i = 0; i < 8; ++i) {
      const JournalCall call =
          make_call(object, random() % 4 == 0 ? std::nullopt : std::optional(next_id++));
      calls.push_back(call);
      EXPECT_TRUE(scarce || call.seen);
      if (!call.seen) ++(call.took_effect ? totals.results_lost : totals.without_effect);
    }
  });
  // A realtime object keeps as spares what was pinned at one time.
  EXPECT_LE(object.stats().replicas, (is_realtime<Object> ? 3 * threads : threads) + 1);
  if (is_realtime<Object>) object.update([](Journal&) {});
  EXPECT_EQ(test::find_violation(calls, object.snapshot().ids), "");
  totals.helped += object.stats().helped;
}

template <class Object>
Totals run_seeds(bool scarce) {
  Totals totals;
  for (unsigned seed = 0; seed < seeds() && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    run_seed<Object>(seed, scarce, totals);
    EXPECT_EQ(SteppedMemory::live_bytes, 0);
  }
  return totals;
}

TEST(Schedules, WaitFreeIsLinearizable) {
  EXPECT_GT((run_seeds<WaitFree<Journal, SteppedMemory>>(false).helped), 100U);
}

TEST(Schedules, LockFreeIsLinearizable) {
  EXPECT_EQ((run_seeds<LockFree<Journal, SteppedMemory>>(true).helped), 0U);
}

TEST(Schedules, WaitFreeIsLinearizableWhileMemoryRunsOut) {
  const Totals totals = run_seeds<WaitFree<Journal, SteppedMemory>>(true);
  EXPECT_GT(totals.results_lost, 10);
  EXPECT_GT(totals.without_effect, 10);
}

TEST(Schedules, WaitFreeRealtimeIsLinearizable) {
  EXPECT_GT((run_seeds<WaitFreeRealtime<Journal, SteppedMemory>>(false).helped), 100U);
  EXPECT_GT((run_seeds<WaitFreeRealtime<Journal, SteppedMemory>>(true).without_effect), 10);
}

TEST(Schedules, TheOracleRejectsWrongHistories) {
  using Ids = std::vector<int>;
  const JournalCall first{.id = 1, .seen = Ids{1}, .took_effect = true, .start = 0, .end = 1};
  const auto verdict = [&](std::optional<int> id, const Ids& seen, const Ids& last) {
    return test::find_violation(
        {first, {.id = id, .seen = seen, .took_effect = id.has_value(), .start = 2, .end = 3}},
        last);
  };
  EXPECT_EQ(verdict(2, {1, 2}, {1, 2}), "");
  EXPECT_THAT(verdict(2, {1, 2}, {1, 2, 2}), HasSubstr("wrong number"));
  EXPECT_THAT(verdict(2, {1, 2}, {1, 1}), HasSubstr("lost or repeated"));
  EXPECT_THAT(verdict(2, {2}, {1, 2}), HasSubstr("never was"));
  EXPECT_THAT(verdict(2, {1}, {1, 2}), HasSubstr("another's result"));
  EXPECT_THAT(verdict(std::nullopt, {}, {1}), HasSubstr("missed"));
}

constexpr auto increment = [](long& n) {
  Stepper::step();
  return ++n;
};

internal::Tuning small_tuning(std::uint32_t fast_rounds, bool by_replay) {
  return {.min_entries = 4,
          .max_entries = 4,
          .fast_rounds = fast_rounds,
          .slow_copy = std::chrono::seconds(by_replay ? 0 : 1),
          .near_lag = 0,
          .far_lag = 1,
          .max_looks = 1,
          .max_yields = 1};
}

constexpr nanoseconds brief{4};

// Thread 0 stops after `stop` steps until thread 1 has finished. False if it had no such step.
template <class Object>
bool stall_at(long stop, const internal::Tuning& tuning) {
  Object counter(0, {.max_threads = 2, .max_wait = brief}, tuning);
  long steps = 0;
  Stepper stepper([&](std::size_t, const Live& live) {
    return live.size() == 2 && steps++ >= stop ? 1 : live.front();
  });
  bool finished = false;
  bool stalled = false;
  stepper.run(2, [&](std::size_t me) {
    if (me == 0) {
      for (int i = 0; i < 4; ++i) counter.update(increment);
      counter.read([](long) {});
      finished = true;
      return;
    }
    stalled = !finished;
    long bytes_early = 0;
    for (int i = 0; i < 200; ++i) {
      const long before = stepper.steps(1);
      counter.update(increment);
      EXPECT_LT(stepper.steps(1) - before, 1000);
      // The checkpoint, this thread's replica, and the other's replica, pin and receipt.
      EXPECT_LE(counter.stats().replicas, 5U);
      if (i < 50) bytes_early = std::max(bytes_early, SteppedMemory::live_bytes);
    }
    EXPECT_LE(SteppedMemory::live_bytes, bytes_early);
  });
  EXPECT_EQ(counter.snapshot(), 204);
  return stalled;
}

TEST(Progress, AThreadMayStallAtAnyStep) {
  for (const internal::Tuning& tuning : {small_tuning(2, false), small_tuning(0, true)}) {
    long stop = 0;
    while (stall_at<WaitFree<long, SteppedMemory>>(stop, tuning) && !HasFailure()) ++stop;
    EXPECT_GT(stop, 100);
    stop = 0;
    while (stall_at<WaitFreeRealtime<long, SteppedMemory>>(stop, tuning) && !HasFailure()) ++stop;
    EXPECT_GT(stop, 100);
  }
}

// After each step of the victim, a rival makes whole updates, until it has made `rival_updates`.
// Returns the victim's steps, or -1 if it could finish only after the rival had stopped.
template <class Object, class Victim>
long steps_against_a_rival(const internal::Tuning& tuning, int burst, Victim victim) {
  constexpr int rival_updates = 5000;
  Object counter(0, {.max_wait = brief}, tuning);
  bool victims_turn = false;
  bool finished = false;
  bool outlasted = false;
  Stepper stepper([&](std::size_t, const Live& live) {
    return live.size() == 1 || std::exchange(victims_turn, false) ? live.front() : 1;
  });
  stepper.run(2, [&](std::size_t me) {
    if (me == 0) {
      victim(counter);
      finished = true;
      return;
    }
    for (int i = 1; i <= rival_updates && !finished; ++i) {
      counter.update(increment);
      victims_turn = i % burst == 0;
    }
    outlasted = !finished;
  });
  return outlasted ? -1 : stepper.steps(0);
}

TEST(Progress, ARivalStarvesOnlyALockFreeUpdate) {
  using Helped = WaitFree<long, SteppedMemory>;
  using Unhelped = LockFree<long, SteppedMemory>;
  using Realtime = WaitFreeRealtime<long, SteppedMemory>;
  const auto update = [](auto& counter) { counter.update(increment); };
  const auto read = [](auto& counter) { counter.read([](long) {}); };
  const auto bounded = testing::AllOf(testing::Gt(0), testing::Lt(600));
  for (const bool by_replay : {false, true}) {
    const internal::Tuning tuning = small_tuning(2, by_replay);
    for (const int burst : {1, 2, 7}) {
      EXPECT_THAT(steps_against_a_rival<Helped>(tuning, burst, update), bounded);
      EXPECT_THAT(steps_against_a_rival<Helped>(tuning, burst, read), bounded);
      EXPECT_THAT(steps_against_a_rival<Unhelped>(tuning, burst, read), bounded);
      EXPECT_THAT(steps_against_a_rival<Realtime>(tuning, burst, update), bounded);
      EXPECT_LE(steps_against_a_rival<Realtime>(tuning, burst, read), 10);
    }
    EXPECT_EQ(steps_against_a_rival<Unhelped>(tuning, 1, update), -1);
  }
}

// Bystanders sleep in the lowest slots, so that the victim's turn comes anywhere in the rotation.
TEST(Progress, ARequestIsHelpedFromAnySlot) {
  for (std::size_t bystanders = 1; bystanders <= 6; ++bystanders) {
    WaitFree<long, SteppedMemory> counter(0, {.max_wait = {}}, small_tuning(1, false));
    std::size_t asleep = 0;
    bool victims_turn = false;
    bool finished = false;
    Stepper stepper([&](std::size_t, const Live& live) -> std::size_t {
      if (asleep < bystanders) return 2 + asleep;
      if (finished || std::ranges::count(live, 1) == 0) return live.front();
      return std::exchange(victims_turn, false) ? 0 : 1;
    });
    const auto rival = [&] {
      for (int i = 0; i < 5000 && !finished; ++i) {
        counter.update(increment);
        victims_turn = true;
      }
      EXPECT_TRUE(finished) << bystanders << " bystanders";
    };
    const auto sleep = [&](long) {
      ++asleep;
      Stepper::step();
    };
    stepper.run(2 + bystanders, [&](std::size_t me) {
      if (me == 1) return rival();
      if (me > 1) return counter.read(sleep);
      counter.update(increment);
      finished = true;
    });
    EXPECT_EQ(counter.stats().helped, 1U);
  }
}

TEST(Progress, StepsDoNotDependOnMaxThreads) {
  const auto steps_with = [](std::size_t max_threads) {
    WaitFree<long, SteppedMemory> counter(0, {.max_threads = max_threads}, small_tuning(0, false));
    Stepper stepper([](std::size_t, const Live&) { return 0U; });
    stepper.run(1, [&](std::size_t) {
      for (int i = 0; i < 50; ++i) counter.update(increment);
    });
    return std::pair(stepper.steps(0), counter.stats().bytes);
  };
  EXPECT_EQ(steps_with(1), steps_with(1U << 20U));
}

}  // namespace
}  // namespace waitless::schedule_test
