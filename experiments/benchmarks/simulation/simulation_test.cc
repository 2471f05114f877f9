#include "waitless/experiments/benchmarks/simulation/simulation.h"

#include <gtest/gtest.h>

#include "waitless/experiments/benchmarks/simulation/caches.h"

namespace waitless::simulation_test {
namespace {

using internal::bench::simulate;

TEST(Caches, OnlyALineThatAnotherCoreHoldsTravels) {
  internal::bench::Caches caches;
  EXPECT_FALSE(caches.transfers(0, 0, true));
  EXPECT_FALSE(caches.transfers(63, 64, true));
  EXPECT_TRUE(caches.transfers(63, 8, false));
  EXPECT_FALSE(caches.transfers(63, 0, false));
  EXPECT_FALSE(caches.transfers(0, 0, false));
  EXPECT_TRUE(caches.transfers(0, 0, true));
  EXPECT_FALSE(caches.transfers(0, 0, true));
  EXPECT_TRUE(caches.transfers(63, 0, false));
}

TEST(Simulation, AQueueLocksTrafficIsFlatAndASpinLocksIsNot) {
  const lab::Simulated alone = simulate("lock/tas", 1);
  EXPECT_EQ(alone.steps_per_call, 2);
  EXPECT_EQ(alone.transfers_per_call, 0);
  EXPECT_GT(simulate("lock/tas", 16).transfers_per_call, 16);
  EXPECT_LT(simulate("lock/mcs", 16).transfers_per_call, 8);
}

// Every thread must get a turn within max_wait, so more threads need a longer one.
TEST(Simulation, WaitFreeHasLessTrafficThanAQueueLock) {
  EXPECT_LT(simulate("WaitFree", 3).transfers_per_call, 2);
  EXPECT_LT(simulate("WaitFree/max_wait=2ms", 16).transfers_per_call, 2);
  EXPECT_GT(simulate("WaitFree/max_wait=0", 3).transfers_per_call, 2);
}

TEST(Simulation, WorkBetweenCallsEndsContention) {
  const lab::Simulated rested = simulate("lock/tas", 16, 100'000);
  EXPECT_EQ(rested.work_ns, 100'000U);
  EXPECT_LT(rested.steps_per_call, 3);
}

TEST(Simulation, RepeatsItself) {
  EXPECT_EQ(simulate("WaitFree", 2).transfers_per_call, simulate("WaitFree", 2).transfers_per_call);
}

}  // namespace
}  // namespace waitless::simulation_test
