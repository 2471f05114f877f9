// Each progress condition holds of one object and fails of another, by a cycle or by the bound.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <string>

#include "waitless/proofs/check.h"
#include "waitless/proofs/testing/specimens.h"

namespace waitless::watchdog_test {
namespace {

using namespace test;
using enum Progress;

std::string verdict(const Claim& claim,
                    const CheckOptions& options = {.max_scenarios = 2, .step_bound = 300}) {
  const Report report = check(claim, options);
  if (report.counterexample) {
    const Report again = replay(claim, report.counterexample->schedule);
    EXPECT_EQ(again.violated(), report.violated());
    EXPECT_EQ(again.basis, report.basis);
  }
  constexpr std::array bases = {"", " by termination", " by cycle", " by bound"};
  return (report.counterexample ? report.violated() : std::string(name_of(report.verdict))) +
         bases[static_cast<std::size_t>(report.basis)];
}

template <class Object>
std::string flipping(Progress progress) {
  return verdict(claims::linearizable<Object>(parity()).with(progress));
}

TEST(ProgressChecks, OneInstructionIsWaitFree) {
  struct Xor {
    int flip() { return bit.fetch_xor(1); }
    Int bit;
  };
  EXPECT_EQ(flipping<Xor>(wait_free), "holds by cycle");
}

TEST(ProgressChecks, ARetryLoopIsOnlyLockFree) {
  EXPECT_EQ(flipping<RetryingParity>(lock_free), "holds by cycle");
  EXPECT_EQ(flipping<RetryingParity>(wait_free), "wait-freedom by cycle");
  EXPECT_EQ(flipping<RetryingParity>(starvation_free), "starvation-freedom by cycle");
}

TEST(ProgressChecks, StarvationThatNeverRepeatsAState) {
  struct Counting {
    int flip() {
      int seen = count.load();
      while (!count.compare_exchange_strong(seen, seen + 1)) continue;
      return seen % 2;
    }
    Int count;
  };
  EXPECT_EQ(flipping<Counting>(lock_free), "holds by bound");
  EXPECT_EQ(flipping<Counting>(wait_free), "wait-freedom by bound");
}

TEST(ProgressChecks, ThreadsThatUndoEachOtherAreOnlyObstructionFree) {
  struct Polite {
    int flip() {
      const int me = static_cast<int>(Sim::this_thread().index());
      do turn.store(me);
      while (turn.load() != me);
      return bit.fetch_xor(1);
    }
    Int turn;
    Int bit;
  };
  EXPECT_EQ(flipping<Polite>(obstruction_free), "holds by cycle");
  struct Yielding {
    int flip() {
      while (inside.fetch_add(1) != 0) inside.fetch_sub(1);
      inside.fetch_sub(1);
      return bit.fetch_xor(1);
    }
    Int inside;
    Int bit;
  };
  EXPECT_THAT(flipping<Yielding>(obstruction_free), testing::StartsWith("obstruction-freedom"));
  struct Jostling {
    int flip() {
      const int me = static_cast<int>(Sim::this_thread().index());
      do turn.store(me);
      while (turn.exchange(-1) != me);
      return bit.fetch_xor(1);
    }
    Int turn;
    Int bit;
  };
  EXPECT_EQ(flipping<Jostling>(obstruction_free), "holds by cycle");
  EXPECT_THAT(flipping<Jostling>(lock_free), testing::StartsWith("lock-freedom"));
}

struct Peterson {
  void lock(Thread me) {
    wants[me.index()].store(true);
    victim.store(me.index());
    while (wants[1 - me.index()].load() && victim.load() == me.index()) Sim::spin_hint();
  }
  void unlock(Thread me) { wants[me.index()].store(false); }
  std::array<Sim::Atomic<bool>, 2> wants;
  Sim::Atomic<std::size_t> victim;
};

TEST(ProgressChecks, LocksFairAndUnfair) {
  const Claim spinning = claims::mutual_exclusion<SpinLock<>>();
  EXPECT_EQ(verdict(claims::mutual_exclusion<Peterson>().with(starvation_free)), "holds by cycle");
  EXPECT_EQ(verdict(spinning.with(deadlock_free)), "holds by cycle");
  EXPECT_EQ(verdict(spinning.with(starvation_free)), "starvation-freedom by cycle");
  EXPECT_THAT(verdict(spinning.with(starvation_free), {.max_states = 0}),
              testing::StartsWith("starvation-freedom"));
  EXPECT_EQ(verdict(spinning.with(lock_free)), "lock-freedom by cycle");
}

TEST(ProgressChecks, NoAdversaryLeavesTheHolderOfALockStillForEver) {
  const Claim spinning = claims::mutual_exclusion<SpinLock<>>().with(deadlock_free);
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    EXPECT_EQ(
        verdict(spinning, {.calls = 1, .seed = seed, .max_states = 0, .max_steps = 1'000'000}),
        "holds by bound")
        << seed;
  }
}

TEST(ProgressChecks, DeadlockIsFoundUnasked) {
  struct FlagsOnly : Peterson {
    void lock(Thread me) {
      wants[me.index()].store(true);
      while (wants[1 - me.index()].load()) continue;
    }
  };
  EXPECT_EQ(verdict(claims::mutual_exclusion<FlagsOnly>()), "deadlock-freedom by cycle");
}

TEST(ProgressChecks, ALoopMayCountInItsObject) {
  struct Counter {
    [[gnu::noinline]] bool is_tired() { return ++tries == 8; }
    Int flag;
    int tries = 0;
  };
  const auto wait = [](Counter& c) {
    while (c.flag.load() == 0 && !c.is_tired()) continue;
    return c.tries;
  };
  EXPECT_EQ(
      check(claims::program<Counter>({wait, [](Counter& c) { c.flag.store(1); }})).outcomes.size(),
      9U);
}

TEST(ProgressChecks, LoopsThatEndOrCountAreNotTakenForSpinning) {
  const auto patient = [](Int& flag) {
    for (int tries = 0; tries < 20; ++tries) {
      if (flag.load() == 1) return tries;
      Sim::spin_hint();
    }
    return 20;
  };
  const auto raise = [](Int& flag) { flag.store(1); };
  EXPECT_EQ(check(claims::program<Int>({patient, raise})).outcomes.size(), 21U);
  const auto counting = [](Int& flag) {
    int spins = 0;
    while (flag.load() == 0) ++spins;
    return spins;
  };
  const Report report = check(claims::program<Int>({counting, raise}));
  EXPECT_TRUE(report.holds() && !report.exhaustive) << report;
  EXPECT_EQ(check(claims::program<Int>({counting, raise}),
                  {.search = Search::exhaustive, .step_bound = 20})
                .verdict,
            Verdict::inconclusive);
}

}  // namespace
}  // namespace waitless::watchdog_test
