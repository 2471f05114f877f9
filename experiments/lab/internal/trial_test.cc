#include "waitless/experiments/lab/internal/trial.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>
#include <thread>

#include "waitless/experiments/lab/internal/histogram.h"
#include "waitless/experiments/lab/internal/session.h"

namespace waitless::trial_test {
namespace {

using namespace internal::bench;
using std::chrono::milliseconds;

struct Count {
  Value update(Operation /*operation*/) { return ++value; }
  [[nodiscard]] Value read(Operation /*operation*/) const { return value; }
  [[nodiscard]] Value digest() const { return value; }

  Value value = 0;
};

Workload counter() { return {.initial = State(std::in_place, Count()), .numbers_updates = true}; }

struct Honest {
  explicit Honest(const Setup& setup) : state(setup.workload.initial) {}
  Value update(Thread /*me*/, Operation operation) { return state.update(operation); }
  [[nodiscard]] Value read(Thread /*me*/, Operation operation) const {
    return state.read(operation);
  }
  [[nodiscard]] Value digest() const { return state.digest(); }

  State state;
};

struct LosesUpdates : Honest {
  using Honest::Honest;
  static Value update(Thread /*me*/, Operation /*operation*/) { return 1; }
};

struct Throws : Honest {
  using Honest::Honest;
  static Value update(Thread /*me*/, Operation /*operation*/) { throw std::length_error("full"); }
};

struct Sleeps : Honest {
  using Honest::Honest;
  Value update(Thread me, Operation operation) {
    std::this_thread::sleep_for(milliseconds(1));
    return Honest::update(me, operation);
  }
};

// A busy machine may give a thread no turn in so short a run, so it is lengthened until it shows.
template <std::predicate<const Timing&> Attempt>
bool eventually(Attempt attempt) {
  for (milliseconds time(20); time < milliseconds(5000); time *= 3) {
    if (attempt(Timing{.warm_up = milliseconds(1), .duration = time, .stall = time})) return true;
  }
  return false;
}

std::string error_of(const Subject& subject) {
  std::string error;
  eventually([&](const Timing& timing) {
    Session session({.timing = timing, .repeats = 1, .latency = false},
                    [](const Cell&) { return std::make_shared<const Workload>(counter()); });
    session.add_cell({}, {subject});
    error = session.trials().front().run().error.value_or("");
    EXPECT_EQ(session.report().results.front().throughput.has_value(), error.empty());
    return !error.empty();
  });
  return error;
}

TEST(Trial, AWrongFinalStateOrAnExceptionFailsTheSubject) {
  EXPECT_TRUE(error_of({.name = "", .make = make<LosesUpdates>}).starts_with("the final state"));
  EXPECT_EQ(error_of({.name = "", .make = make<Throws>}), "full");
}

TEST(Trial, LatencyCountsTheWaitOfCallsThatWereDue) {
  // Calls come due a thousand times as fast as they can be made.
  EXPECT_TRUE(eventually([](const Timing& timing) {
    const lab::Result result =
        run_trial({.name = "", .make = make<Sleeps>}, counter(), {}, timing, 1e6);
    return result.service_max_ns && result.p50_ns > 2 * *result.service_max_ns;
  }));
}

TEST(Trial, ABoundedSubjectStopsAtItsBound) {
  static Value made = 0;
  struct Noted : Honest {
    using Honest::Honest;
    [[nodiscard]] Value digest() const { return made = state.digest(); }
  };
  const Subject subject = {.name = "", .make = make<Noted>, .max_calls = [](const Cell&) {
                             return std::uint64_t{1000};
                           }};
  const lab::Result result = run_trial(
      subject, counter(), {}, {.warm_up = milliseconds(5000), .duration = milliseconds(5000)}, 1e6);
  EXPECT_NEAR(static_cast<double>(made), 1000, 7);
  EXPECT_EQ(result.replays_per_call, 0);
  EXPECT_EQ(result.helps_per_call, std::nullopt);
}

TEST(Trial, AFrozenThreadStopsAMutexAndNotWaitFree) {
  const auto kept = [](const std::string& name, const Timing& timing) {
    return run_stall(select_subjects(general_subjects(), {name}).front(), counter(), {}, timing,
                     std::nullopt)
        .kept;
  };
  EXPECT_TRUE(eventually([&](const Timing& timing) { return kept("std::mutex", timing) == 0; }));
  EXPECT_TRUE(eventually([&](const Timing& timing) { return kept("WaitFree", timing) > 0; }));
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
