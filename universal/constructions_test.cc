// The textbook and copying constructions.

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <map>
#include <memory>
#include <new>
#include <numeric>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "waitless/consensus/assign_pairwise.h"
#include "waitless/consensus/queue.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/testing/threads.h"
#include "waitless/universal/textbook_lock_free.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::constructions_test {
namespace {

// A count that knows how many copies of it live, and whose copying can be made to fail.
struct Count {
  static inline std::atomic<int> alive{0};
  static inline thread_local int copies_until_failure = -1;

  Count() { ++alive; }
  Count(const Count& other) : value(other.value) {
    if (copies_until_failure-- == 0) throw std::runtime_error("no copy");
    ++alive;
  }
  Count& operator=(const Count&) = delete;
  ~Count() { --alive; }

  long add(long more) { return value += more; }

  long value = 0;
};

template <class Object>
class Constructions : public testing::Test {};
using All = testing::Types<TextbookLockFree<Count>, TextbookWaitFree<Count>, LockFreeByCopy<Count>,
                           WaitFreeByCopy<Count>>;
struct Numbered {
  template <class Object>
  static std::string GetName(int index) {
    return std::to_string(index);
  }
};
TYPED_TEST_SUITE(Constructions, All, Numbered);

TYPED_TEST(Constructions, ExceptionsAndMisuseLeaveTheObjectUsable) {
  {
    TypeParam count(Count(), {.max_threads = 1});
    EXPECT_THROW(count.update([](Count& c) {
      c.add(1);
      throw std::domain_error("mine");
    }),
                 std::domain_error);
    EXPECT_THROW(count.read([&](const Count&) { return count.update(&Count::add, 1); }),
                 ReentrantCall);
    Count::copies_until_failure = 0;
    EXPECT_THROW(count.update(&Count::add, 1), CopyFailed);
    Count::copies_until_failure = 0;
    EXPECT_THROW(static_cast<void>(count.snapshot()), CopyFailed);
    {
      const test::Frozen reader([&] { count.read([](const Count&) { test::Frozen::here(); }); });
      EXPECT_THROW(count.update(&Count::add, 1), TooManyThreads);
    }
    EXPECT_EQ(*count.update([](Count& c) { return std::make_unique<long>(c.add(1)); }), 2);
    EXPECT_EQ(count.snapshot().value, 2);
    EXPECT_THROW(TypeParam(Count(), {.max_threads = 0}), std::invalid_argument);
  }
  EXPECT_EQ(Count::alive, 0);
}

template <class Object>
class Copying : public testing::Test {};
using ByCopy = testing::Types<LockFreeByCopy<Count>, WaitFreeByCopy<Count>>;
TYPED_TEST_SUITE(Copying, ByCopy, Numbered);

// Each update adds a random amount, some copies fail, and some updates run out of memory half way.
TYPED_TEST(Copying, OnlyTheWinningRunCounts) {
  TypeParam count;
  std::atomic<long> added{0};
  test::run_threads(4, [&](int index) {
    for (int i = 0; i < 5000; ++i) {
      if (i % 7 == index) Count::copies_until_failure = i % 2;
      try {
        added += count.update([](Count& c) {
          thread_local std::minstd_rand random(1);
          const auto amount = static_cast<long>(random() % 100);
          c.add(amount);
          if (amount < 5) throw std::bad_alloc();
          return amount;
        });
      } catch (const OutOfMemory& error) {
        ASSERT_FALSE(error.took_effect());
      } catch (const CopyFailed& error) {
        ASSERT_FALSE(error.took_effect());
      }
    }
  });
  EXPECT_GT(added, 0);
  EXPECT_EQ(count.read(&Count::value), added);
}

TYPED_TEST(Copying, StalledThreadsNeitherBlockNorPinMuch) {
  TypeParam count;
  {
    const test::Frozen writer([&] {
      count.update([](Count& c) {
        test::Frozen::here();
        c.add(1'000'000);
      });
    });
    const test::Frozen reader([&] {
      count.read([](const Count& c) {
        test::Frozen::here();
        EXPECT_EQ(c.value, 0);
      });
    });
    for (int i = 0; i < 10'000; ++i) count.update(&Count::add, 1);
    EXPECT_LE(Count::alive, 5);
    const bool helps = TypeParam::progress == Progress::wait_free;
    EXPECT_EQ(count.read(&Count::value), helps ? 1'010'000 : 10'000);
  }
  EXPECT_EQ(count.read(&Count::value), 1'010'000);
}

using Map = std::map<std::string, int>;

template <class Object>
void expect_each_count_once(Object& map, int threads) {
  std::vector<int> counts(static_cast<std::size_t>(threads) * 100);
  test::run_threads(threads, [&](int index) {
    for (int i = 0; i < 100; ++i) {
      const int position = (index * 100) + i;
      counts[static_cast<std::size_t>(position)] =
          map.update([](Map& m, const std::string& key) { return m[key]++; }, "key");
    }
  });
  std::ranges::sort(counts);
  std::vector<int> expected(counts.size());
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(counts, expected);
}

template <class Value, class Memory>
using ThreeByAssignment = PairwiseAssignmentConsensus<Value, 3, Memory>;

static_assert(TextbookWaitFree<Map>::progress == Progress::wait_free);
static_assert(TextbookLockFree<Map>::progress == Progress::lock_free);
static_assert(TextbookWaitFree<Map, QueueConsensus>::progress == Progress::deadlock_free);

TEST(Textbook, AMapFromAQueueAndOneFromMultipleAssignment) {
  TextbookWaitFree<Map, QueueConsensus> two;
  expect_each_count_once(two, 2);
  EXPECT_THROW(decltype(two)({}, {.max_threads = 3}), std::invalid_argument);
  EXPECT_NO_THROW(decltype(two)({}, {}, Replay::from_cursor));
  TextbookWaitFree<Map, ThreeByAssignment> three({}, for_threads<3>, Replay::from_cursor);
  expect_each_count_once(three, 3);
}

TEST(Textbook, TheCursorRunsEachUpdateOnceAndALongLogIsFreed) {
  static long runs = 0;
  const auto run = [](Count& /*count*/) { ++runs; };
  TextbookWaitFree<Count> whole;
  runs = 0;
  for (int i = 0; i < 10; ++i) whole.update(run);
  EXPECT_EQ(runs, 55);
  TextbookWaitFree<Count> cursor({}, {.max_threads = 1}, Replay::from_cursor);
  runs = 0;
  for (int i = 0; i < 200'000; ++i) cursor.update(run);
  EXPECT_EQ(runs, 200'000);
}

TEST(Textbook, AFactoryMakesEachNodesProtocol) {
  using Object = TextbookWaitFree<Count>;
  int made = 0;
  Object count({}, {.max_threads = 2}, Replay::whole_log, [&](std::size_t threads) {
    if (++made == 3) throw std::bad_alloc();
    return Object::Slot(threads);
  });
  EXPECT_EQ(count.update(&Count::add, 1), 1);
  EXPECT_THROW(count.update(&Count::add, 1), OutOfMemory);
  EXPECT_EQ(count.update(&Count::add, 1), 2);
}

TEST(Textbook, DetectsDivergence) {
  const auto same = [](const Count& one, const Count& other) { return one.value == other.value; };
  TextbookWaitFree<Count> count({}, {.max_threads = 1, .detect_divergence = same});
  EXPECT_EQ(count.update(&Count::add, 1), 1);
  EXPECT_THROW(count.update([](Count& c) {
    static long calls = 0;
    c.add(++calls);
  }),
               Diverged);
  EXPECT_THROW(count.read(&Count::value), Diverged);
}

}  // namespace
}  // namespace waitless::constructions_test
