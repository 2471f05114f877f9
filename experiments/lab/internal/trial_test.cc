#include "waitless/experiments/lab/internal/trial.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>
#include <thread>

#include "waitless/experiments/lab/internal/histogram.h"
#include "waitless/experiments/lab/internal/rig.h"
#include "waitless/experiments/lab/internal/session.h"
#include "waitless/experiments/lab/internal/subjects/wrapped.h"
#include "waitless/experiments/lab/testing/counter.h"
#include "waitless/universal/wait_free.h"

namespace waitless::trial_test {
namespace {

using namespace internal::bench;
using namespace internal::bench::test;
using std::chrono::milliseconds;

struct LosesUpdates : Honest {
  using Honest::Honest;
  static Value update(Thread /*me*/, Increment /*increment*/) { return 1; }
};

struct Throws : Honest {
  using Honest::Honest;
  static Value update(Thread /*me*/, Increment /*increment*/) { throw std::length_error("full"); }
};

struct Sleeps : Honest {
  using Honest::Honest;
  Value update(Thread me, Increment increment) {
    std::this_thread::sleep_for(milliseconds(1));
    return Honest::update(me, increment);
  }
};

std::string error_of(const Subject& subject) {
  std::string error;
  eventually([&](const Timing& timing) {
    Session session = counter_session(timing);
    session.add_cell({}, {subject});
    error = session.trials().front().run().error.value_or("");
    EXPECT_EQ(session.report().results.front().throughput.has_value(), error.empty());
    return !error.empty();
  });
  return error;
}

TEST(Trial, AWrongFinalStateOrAnExceptionFailsTheSubject) {
  EXPECT_TRUE(error_of(subject_of<LosesUpdates>()).starts_with("the final state"));
  EXPECT_EQ(error_of(subject_of<Throws>()), "full");
}

TEST(Trial, LatencyCountsTheWaitOfCallsThatWereDue) {
  // Calls come due a thousand times as fast as they can be made.
  EXPECT_TRUE(eventually([](const Timing& timing) {
    const lab::Result result = run_trial(subject_of<Sleeps>(), counter(), {}, timing, 1e6);
    return result.service_max_ns && result.p50_ns > 2 * *result.service_max_ns;
  }));
}

TEST(Trial, APacedCallThatOutlastsTheRunCountsInFull) {
  static Timeline* timeline = nullptr;
  static std::size_t detached = 0;
  struct EndsTheRun : Honest {
    using Honest::Honest;
    Value update(Thread me, Increment increment) {
      timeline->end(Rig::warm_phases);
      std::this_thread::sleep_for(milliseconds(30));
      EXPECT_EQ(detached, 0U);
      return Honest::update(me, increment);
    }
    static void detach(Thread me) {
      if (me.index() == 1) ++detached;
    }
  };
  detached = 0;
  const Subject subject = subject_of<EndsTheRun>();
  const Workload workload = counter();
  Rig rig(subject, workload, {}, {}, {milliseconds(60'000)}, 1);
  timeline = &rig.timeline();
  rig.run([&](std::size_t thread) {
    timeline->await(Rig::warm_phases + thread);
    if (thread == 0) rig.pace(thread, 1e3, Rig::warm_phases, Rig::warm_phases + 1);
  });
  const Worker& worker = rig.workers().front();
  ASSERT_FALSE(worker.service.empty());
  EXPECT_GE(worker.service.quantile(1), 30e6);
  EXPECT_GE(worker.latency.quantile(1), worker.service.quantile(1));
  EXPECT_EQ(detached, 1U);
}

TEST(Trial, LatencyIsReportedEvenIfNoPacedCallWasMade) {
  static milliseconds nap;
  struct Stuck : Honest {
    using Honest::Honest;
    Value update(Thread me, Increment increment) {
      std::this_thread::sleep_for(nap);
      return Honest::update(me, increment);
    }
  };
  EXPECT_TRUE(eventually([](const Timing& timing) {
    nap = std::chrono::duration_cast<milliseconds>(timing.duration * 3);
    const lab::Result result = run_trial(subject_of<Stuck>(), counter(), {}, timing, 1e4);
    return result.max_ns > 0 && !result.service_max_ns;
  }));
}

TEST(Trial, ABoundedSubjectStopsAtItsBound) {
  static Value made = 0;
  struct Noted : Honest {
    using Honest::Honest;
    Value digest() { return made = Honest::digest(); }
  };
  Subject subject = subject_of<Noted>();
  subject.max_calls = [](const Cell&) { return std::uint64_t{1000}; };
  const lab::Result result = run_trial(
      subject, counter(), {}, {.warm_up = milliseconds(5000), .duration = milliseconds(5000)}, 1e6);
  EXPECT_NEAR(static_cast<double>(made), 1000, 7);
  EXPECT_EQ(result.replays_per_call, 0);
  EXPECT_EQ(result.helps_per_call, std::nullopt);
}

TEST(Trial, IdleThreadsCallBeforeTheOthersAndNeverAgain) {
  static std::vector<std::size_t> callers;
  struct Noted : Honest {
    using Honest::Honest;
    Value update(Thread me, Increment increment) {
      return Honest::update(me, [&](State& state) {
        callers.push_back(me.index());
        return (state.*increment)();
      });
    }
  };
  callers.clear();
  Subject subject = subject_of<Noted>();
  subject.idle_threads = 3;
  run_trial(subject, counter(), {}, {.duration = milliseconds(1)}, std::nullopt);
  EXPECT_TRUE(std::ranges::is_partitioned(callers, [](std::size_t index) { return index != 0; }));
  for (std::size_t idle = 1; idle <= 3; ++idle) EXPECT_GT(std::ranges::count(callers, idle), 0);
}

TEST(Trial, AFrozenThreadStopsAMutexAndNotWaitFree) {
  const auto kept = [](const Subject& subject, const Timing& timing) {
    return run_stall(subject, counter(), {}, timing, std::nullopt).kept;
  };
  EXPECT_TRUE(
      eventually([&](const Timing& timing) { return kept(subject_of<Honest>(), timing) == 0; }));
  EXPECT_TRUE(eventually([&](const Timing& timing) {
    return kept(subject_of<Wrapped<WaitFree<State>>>(), timing) > 0;
  }));
}

TEST(Histogram, QuantilesAreNeverLowAndAtMostABucketHigh) {
  Random random(1);
  for (unsigned bits = 1; bits < 50; ++bits) {
    std::vector<std::uint64_t> values(1000);
    Histogram halves[2];
    for (std::uint64_t& value : values)
      halves[random.next() % 2].add(value = random.next() >> (64 - bits));
    halves[0].merge(halves[1]);
    std::ranges::sort(values);
    for (const double fraction : {0.5, 0.99, 0.999, 1.0}) {
      const auto exact =
          static_cast<double>(values[static_cast<std::size_t>(std::ceil(fraction * 1000)) - 1]);
      EXPECT_GE(halves[0].quantile(fraction), exact);
      EXPECT_LE(halves[0].quantile(fraction), exact * 33 / 32);
    }
  }
}

TEST(Zipf, FollowsTheLawAndReachesEveryKey) {
  for (const std::uint32_t range : {20U, 2000U, 200'000U}) {
    const Zipf zipf(range);
    Random random(range);
    std::set<std::uint32_t> keys;
    double head = 0;
    double total = 0;
    for (std::uint32_t rank = 1; rank <= range; ++rank) {
      total += std::pow(rank, -0.99);
      if (rank == 5) head = total;
    }
    double hits = 0;
    for (int draw = 0; draw < 40'000; ++draw) {
      const std::uint64_t bits = random.next();
      hits += zipf.rank(bits) < 5 ? 1 : 0;
      keys.insert(zipf.key(bits));
    }
    EXPECT_NEAR(hits / 40'000, head / total, 0.01);
    EXPECT_LT(*keys.rbegin(), range);
    EXPECT_GE(keys.size(), std::min(range, 1500U));
  }
}

}  // namespace
}  // namespace waitless::trial_test
