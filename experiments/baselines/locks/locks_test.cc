#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <cstddef>
#include <stdexcept>
#include <string>
#include "waitless/experiments/baselines/locks/anderson.h"
#include "waitless/experiments/baselines/locks/bakery.h"
#include "waitless/experiments/baselines/locks/clh.h"
#include "waitless/experiments/baselines/locks/composite.h"
#include "waitless/experiments/baselines/locks/filter.h"
#include "waitless/experiments/baselines/locks/locked.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/baselines/locks/peterson.h"
#include "waitless/experiments/baselines/locks/readers_writers.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/locks/timeout.h"
#include "waitless/experiments/baselines/testing/threads.h"

namespace waitless::locks_test {
namespace {

using namespace baselines;
using namespace std::chrono_literals;

struct Twins {
  std::size_t left = 0;
  std::size_t right = 0;
};

// Three threads, so Peterson's two seats are shared.
template <template <class> class Lock>
bool counts_exactly(std::size_t seats = 3) {
  Locked<Twins, Lock> twins({}, seats);
  const std::size_t calls = test::scaled(2000);
  std::atomic<std::size_t> sum = 0;
  std::atomic<bool> torn = false;
  test::run_threads(3, [&](Thread /*me*/) {
    for (std::size_t call = 0; call < calls; ++call) {
      sum += twins.update([](Twins& both) { return both.right = ++both.left; });
      if (twins.read([](const Twins& both) { return both.left != both.right; })) torn = true;
    }
  });
  const std::size_t total = 3 * calls;
  return !torn && twins.snapshot().left == total && sum == total * (total + 1) / 2;
}

TEST(Locks, FromRegistersExclude) {
  EXPECT_TRUE(counts_exactly<PetersonLock>(2));
  EXPECT_TRUE(counts_exactly<FilterLock>());
  EXPECT_TRUE(counts_exactly<BakeryLock>());
}

TEST(Locks, OfOneWordExclude) {
  EXPECT_TRUE(counts_exactly<TasLock>());
  EXPECT_TRUE(counts_exactly<TtasLock>());
  EXPECT_TRUE(counts_exactly<BackoffLock>());
  EXPECT_TRUE(counts_exactly<ReadersWritersLock>());
}

TEST(Locks, WithQueuesExclude) {
  EXPECT_TRUE(counts_exactly<AndersonLock>());
  EXPECT_TRUE(counts_exactly<ClhLock>());
  EXPECT_TRUE(counts_exactly<McsLock>());
  EXPECT_TRUE(counts_exactly<TimeoutLock>());
  EXPECT_TRUE(counts_exactly<CompositeLock>());
}

TEST(Locks, TimeOutWhileHeldAndRecover) {
  TimeoutLock<> queue(2);
  queue.lock(Thread(0));
  EXPECT_FALSE(queue.try_lock_for(Thread(1), 100us));
  queue.unlock(Thread(0));
  EXPECT_TRUE(queue.try_lock_for(Thread(1), 0us));
  queue.unlock(Thread(1));

  CompositeLock<> composite;
  composite.lock();
  for (int attempt = 0; attempt < 20; ++attempt) EXPECT_FALSE(composite.try_lock());
  composite.unlock();
  EXPECT_TRUE(composite.try_lock_for(10s));
  composite.unlock();
}

TEST(Locks, ExcludeAmongTimeouts) {
  TimeoutLock<> queue(4);
  CompositeLock<> composite;
  Twins guarded;
  std::atomic<std::size_t> entries = 0;
  test::run_threads(4, [&](Thread me) {
    for (std::size_t call = test::scaled(2000); call > 0; --call) {
      const std::chrono::nanoseconds patience(call % 8 * 100);
      if (queue.try_lock_for(me, patience)) {
        ++guarded.left;
        ++entries;
        queue.unlock(me);
      }
      if (composite.try_lock_for(patience)) {
        ++guarded.right;
        ++entries;
        composite.unlock();
      }
    }
  });
  EXPECT_GT(entries, 0U);
  EXPECT_EQ(guarded.left + guarded.right, entries);
}

TEST(Locks, RefuseThreadsThatTheyWereNotMadeFor) {
  EXPECT_THROW(PetersonLock<>(3), std::invalid_argument);
  EXPECT_THROW(PetersonLock<>().lock(Thread(2)), std::out_of_range);
  EXPECT_THROW(McsLock<>(0), std::invalid_argument);
  EXPECT_THROW(McsLock<>(2).lock(Thread(2)), std::out_of_range);
}

TEST(Locked, UnlocksWhenACallThrows) {
  Locked<Twins, McsLock> twins({}, 1);
  EXPECT_THROW(twins.update([](Twins& /*both*/) { throw std::runtime_error("no"); }),
               std::runtime_error);
  twins.update_as(Thread(0), [](Twins& both, std::size_t value) { both.left = value; }, 7U);
  EXPECT_EQ(twins.read(&Twins::left), 7U);
}

}  // namespace
}  // namespace waitless::locks_test
