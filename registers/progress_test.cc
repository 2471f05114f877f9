#include "waitless/registers/progress.h"

#include <gtest/gtest.h>

namespace waitless::progress_test {
namespace {

using enum Progress;

TEST(ProgressOrder, IsPartial) {
  EXPECT_TRUE(implies(wait_free, starvation_free));
  EXPECT_TRUE(implies(lock_free, deadlock_free));
  EXPECT_TRUE(implies(lock_free, obstruction_free));
  EXPECT_FALSE(implies(lock_free, starvation_free));
  EXPECT_FALSE(implies(obstruction_free, deadlock_free));
  EXPECT_FALSE(implies(starvation_free, obstruction_free));
}

TEST(ProgressOrder, TheWeakestIsWhatAllImply) {
  EXPECT_EQ(weakest(wait_free), wait_free);
  EXPECT_EQ(weakest(wait_free, lock_free, wait_free), lock_free);
  EXPECT_EQ(weakest(lock_free, starvation_free), deadlock_free);
  EXPECT_EQ(weakest(obstruction_free, starvation_free), none);
}

}  // namespace
}  // namespace waitless::progress_test
