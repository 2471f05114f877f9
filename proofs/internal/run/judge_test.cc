// Each safety property holds of one object and fails of another.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <stdexcept>

#include "waitless/consensus/cas.h"
#include "waitless/proofs/check.h"
#include "waitless/proofs/testing/specimens.h"

namespace waitless::judge_test {
namespace {

using namespace test;
using testing::ElementsAre;

TEST(Safety, Consensus) {
  const Report report = check(claims::consensus<CasConsensus<int, Sim>>(), {.threads = 4});
  EXPECT_TRUE(report.holds() && report.exhaustive) << report;
  EXPECT_EQ(report.basis, Basis::termination);
  EXPECT_EQ(report.worst_steps.at("decide"), 1U);
  EXPECT_TRUE(check(claims::consensus<GuessingConsensus>(), {.threads = 2}).holds());
  EXPECT_EQ(check(claims::consensus<GuessingConsensus>(), {.threads = 3}).violated(), "agreement");

  struct Stubborn : GuessingConsensus {
    static int decide(Thread, int) { return 1; }
  };
  EXPECT_EQ(check(claims::consensus<Stubborn>()).violated(), "validity");
  const auto words = [](std::size_t threads) { return CasConsensus<std::string, Sim>(threads); };
  EXPECT_EQ(check(claims::consensus(words, {"yes", "no"})).bounds.at("scenarios"),
            "all 4 inputs from {\"yes\", \"no\"}");
}

TEST(Safety, ALostUpdateIsShrunkToTwoCalls) {
  EXPECT_TRUE(check(claims::linearizable<RetryingParity>(parity())).holds());
  const Report report =
      check(claims::linearizable<RacyParity>(parity()), {.threads = 3, .calls = 3});
  ASSERT_EQ(report.violated(), "linearizability");
  const Scenario& scenario = report.counterexample->scenario;
  EXPECT_EQ(scenario.before.size() + scenario.after.size(), 0U);
  EXPECT_EQ(scenario.threads[0].size() + scenario.threads[1].size() + scenario.threads[2].size(),
            2U);
}

// Each reader has a copy of its own, so one can see a write and a later one miss it.
struct Broadcast {
  void write(int value) {
    for (Int& copy : copies) copy.store(value);
  }
  int read() const { return copies[Sim::this_thread().index()].load(); }
  std::array<Int, 3> copies;
};

// It passes through a value that nobody wrote.
struct Flickering {
  void write(int next) { value.store(-1), value.store(next); }
  int read() const { return value.load(); }
  Int value;
};

struct Forgetful : Flickering {
  static void write(int) {}
};

TEST(Safety, RegistersOfEachStrength) {
  const CheckOptions three{.threads = 3, .calls = 1};
  EXPECT_EQ(check(claims::linearizable<Broadcast>(cell()), three).violated(), "linearizability");
  EXPECT_TRUE(check(claims::sequentially_consistent<Broadcast>(cell()), three).holds());
  EXPECT_TRUE(check(claims::quiescently_consistent<Broadcast>(cell()), three).holds());
  EXPECT_TRUE(check(claims::regular<Broadcast>(cell()), three).holds());
  EXPECT_EQ(check(claims::regular<Flickering>(cell())).violated(), "regularity");
  EXPECT_TRUE(check(claims::safe<Flickering>(cell())).holds());
  EXPECT_EQ(check(claims::safe<Forgetful>(cell())).violated(), "safety");
  EXPECT_EQ(check(claims::sequentially_consistent<Flickering>(cell())).violated(),
            "sequential consistency");
  EXPECT_THROW(check(claims::regular<RacyParity>(parity())), std::invalid_argument);
}

// A reader gets what it saw last time.
struct Lagging {
  void write(int next) { value.store(last[0] = next); }
  int read() { return std::exchange(last[Sim::this_thread().index()], value.load()); }
  Int value;
  std::array<int, 2> last{};
};

TEST(Safety, SequentialAndQuiescentConsistencyDiffer) {
  const CheckOptions options{.scenarios = {{.threads = {{"write(1)"}, {"read()", "read()"}}}}};
  EXPECT_TRUE(check(claims::sequentially_consistent<Lagging>(cell()), options).holds());
  EXPECT_EQ(check(claims::quiescently_consistent<Lagging>(cell()), options).violated(),
            "quiescent consistency");
}

struct Released {
  void write(int next) { value.store(next, std::memory_order_release); }
  int read() const { return value.load(std::memory_order_acquire); }
  Int value;
};

TEST(Safety, AStaleLoadAloneBreaksNoOrder) {
  EXPECT_TRUE(check(claims::linearizable<Released>(cell()), {.threads = 3}).holds());
  struct Two {
    int set_and_get(Thread me) {
      return flags[me.index()].store(1, std::memory_order_release),
             flags[1 - me.index()].load(std::memory_order_acquire);
    }
    std::array<Int, 2> flags;
  };
  const Claim claim = claims::program<Two>({[](Two& t) { return t.set_and_get(Thread(0)); },
                                            [](Two& t) { return t.set_and_get(Thread(1)); }});
  EXPECT_TRUE(check(claim).outcomes.contains("0 0"));
}

TEST(Safety, AnExceptionIsAResultLikeAnyOther) {
  struct Picky {
    void write(int next) { next == 2 ? throw std::range_error("two") : void(value = next); }
    int read() const { return value; }
    int value = 0;
  };
  struct Shared : Released {
    void write(int next) { next == 2 ? throw std::range_error("two") : Released::write(next); }
  };
  const auto picky = describe<Picky>(mutator(
                                         "write", [](auto& r, int v) { r.write(v); }, values(1, 2)),
                                     observer("read", [](auto& r) { return r.read(); }));
  EXPECT_TRUE(check(claims::linearizable<Shared>(picky)).holds());
  EXPECT_EQ(check(claims::linearizable<Shared>(cell())).violated(), "exception");
}

TEST(Safety, MutualExclusion) {
  struct Careless : SpinLock<> {
    void lock() {
      while (held.load()) Sim::spin_hint();
      held.store(true);
    }
  };
  struct Inviting : SpinLock<> {
    static void lock_shared(Thread) {}
    static void unlock_shared(Thread) {}
  };
  const Report report = check(claims::mutual_exclusion<SpinLock<>>(), {.threads = 3, .calls = 1});
  EXPECT_TRUE(report.holds() && report.exhaustive) << report;
  EXPECT_EQ(check(claims::mutual_exclusion<Careless>()).violated(), "mutual exclusion");
  EXPECT_EQ(check(claims::mutual_exclusion<Inviting>()).violated(), "mutual exclusion");
  EXPECT_EQ(check(claims::mutual_exclusion<SpinLock<std::memory_order_relaxed>>()).violated(),
            "mutual exclusion");
}

TEST(Safety, ThreadsCrashAtAnyStep) {
  const Claim claim =
      claims::program<Int>({[](Int& n) { ++n, ++n; }}, [](Int& n) { return n.load(); });
  EXPECT_THAT(check(claim).outcomes, ElementsAre("2"));
  for (const Search search : {Search::exhaustive, Search::bounded, Search::random}) {
    EXPECT_THAT(check(claim, {.search = search, .crashes = 1}).outcomes,
                ElementsAre("- 0", "- 1", "2"));
  }
  // Whoever waits for a crashed thread is not in a deadlock.
  EXPECT_TRUE(check(claims::mutual_exclusion<SpinLock<>>(), {.crashes = 1}).holds());
}

}  // namespace
}  // namespace waitless::judge_test
