#include "waitless/registers/register.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstddef>
#include <random>
#include <stdexcept>
#include <vector>

#include "waitless/registers/atomic_mrmw.h"
#include "waitless/registers/atomic_mrsw.h"
#include "waitless/registers/atomic_srsw.h"
#include "waitless/registers/base.h"
#include "waitless/registers/obstruction_free_snapshot.h"
#include "waitless/registers/regular_boolean.h"
#include "waitless/registers/regular_multivalued.h"
#include "waitless/registers/safe_mrsw.h"
#include "waitless/registers/wait_free_snapshot.h"
#include "waitless/universal/testing/threads.h"

namespace waitless::register_test {
namespace {

using Bit = RegularBooleanRegister<SafeMrswRegister<SafeRegister<BooleanDomain>>>;
// Room for 6 writes, and 40 calls in all.
using Values = StampedDomain<StampedDomain<StampedDomain<RangeDomain<3>, 6>, 6>, 40>;
using Tower = AtomicMrmwRegister<
    AtomicMrswRegister<AtomicSrswRegister<RegularMultivaluedRegister<Values, Bit>>>>;
using Mrsw = AtomicMrswRegister<AtomicSrswRegister<RegularRegister<Stamped<Stamped<int>>>>>;

static_assert(Register<Tower> && !Register<int>);
static_assert(Tower::progress == Progress::wait_free);
static_assert(Mrsw::progress == Progress::deadlock_free);
static_assert(WaitFreeSnapshot<int>::progress == Progress::deadlock_free);
static_assert(ObstructionFreeSnapshot<int>::progress == Progress::none);

TEST(Registers, TheTowerFromSafeBitsHoldsWhatWasLastWritten) {
  std::mt19937 random(1);
  Tower cell(2, 1);
  int expected = 1;
  for (int write = 0; write < 6; ++write) {
    EXPECT_EQ(cell.read(Thread(random() % 2)), expected);
    expected = static_cast<int>(random() % 3);
    cell.write(Thread(random() % 2), expected);
  }
  EXPECT_THROW(cell.write(Thread(0), 0), std::out_of_range);  // No stamp is left.
  EXPECT_THROW(cell.read(Thread(2)), std::out_of_range);
  EXPECT_EQ(cell.read(Thread(1)), expected);
}

TEST(Registers, TheTowerNeverGoesBackOnRealThreads) {
  Tower cell(2, 0);
  test::run_threads(2, [&](int index) {
    const Thread me(static_cast<std::size_t>(index));
    int last = 0;
    for (int i = 1; i <= 8; ++i) {
      if (index == 0 && i <= 2) cell.write(me, i);
      const int seen = cell.read(me);
      EXPECT_GE(seen, last);
      last = seen;
    }
  });
  EXPECT_EQ(cell.read(Thread(1)), 2);
}

TEST(Registers, AValueOutsideTheDomainChangesNothing) {
  RegularMultivaluedRegister<RangeDomain<4>, Bit> cell(1, 3);
  EXPECT_THROW(cell.write(Thread(0), 4), std::out_of_range);
  EXPECT_THROW(cell.write(Thread(0), -1), std::out_of_range);
  EXPECT_EQ(cell.read(Thread(0)), 3);
}

TEST(Registers, ReadersOfAnAtomicRegisterSeeACountOnlyGrow) {
  Mrsw count(3, 0);
  test::run_threads(3, [&](int index) {
    const Thread me(static_cast<std::size_t>(index));
    for (int i = 1, last = 0; i <= 2000; ++i) {
      if (index == 0) count.write(me, i);
      const int seen = count.read(me);
      ASSERT_GE(seen, index == 0 ? i : last);
      last = seen;
    }
  });
}

// Counts only grow, so any two true snapshots are ordered cell by cell.
template <class Snapshot>
void expect_ordered_scans() {
  Snapshot counts(3, 0);
  std::vector<std::vector<int>> scans(900);
  test::run_threads(3, [&](int index) {
    const auto me = static_cast<std::size_t>(index);
    for (std::size_t i = 0; i < 300; ++i) {
      counts.update(Thread(me), static_cast<int>(i));
      scans[(me * 300) + i] = counts.scan(Thread(me));
      ASSERT_EQ(scans[(me * 300) + i][me], i);
    }
  });
  std::ranges::sort(scans);
  for (std::size_t i = 1; i < scans.size(); ++i) {
    for (std::size_t cell = 0; cell < 3; ++cell) ASSERT_LE(scans[i - 1][cell], scans[i][cell]);
  }
  EXPECT_THROW(counts.update(Thread(3), 0), std::out_of_range);
}

template <class Value, class Memory>
using BuiltCell = AtomicMrswRegister<AtomicRegister<Stamped<Value>, Memory>>;

TEST(Snapshots, ScansAreOrdered) {
  expect_ordered_scans<ObstructionFreeSnapshot<int>>();
  expect_ordered_scans<WaitFreeSnapshot<int>>();
  expect_ordered_scans<WaitFreeSnapshot<int, NativeMemory, BuiltCell>>();
}

}  // namespace
}  // namespace waitless::register_test
