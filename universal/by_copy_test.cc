// What the copying constructions promise about helping, allocation and waiting.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>

#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/testing/threads.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::by_copy_test {
namespace {

using std::chrono::microseconds;
using std::chrono::nanoseconds;

// Counts allocations and fails one of them. Each thread has a clock that only waiting moves.
struct Metered : NativeMemory {
  static inline std::atomic<long> allocations{0};
  static inline std::atomic<long> blocks{0};
  static inline std::atomic<long> failing{-1};
  static inline thread_local nanoseconds clock{0};
  static inline thread_local nanoseconds tick{10};

  static std::byte* allocate(std::size_t bytes, std::size_t alignment) {
    if (allocations++ == failing) throw std::bad_alloc();
    ++blocks;
    return NativeMemory::allocate(bytes, alignment);
  }
  static void deallocate(std::byte* block, std::size_t bytes, std::size_t alignment) noexcept {
    --blocks;
    NativeMemory::deallocate(block, bytes, alignment);
  }
  static void spin_hint() { clock += tick; }
  static void yield() { ADD_FAILURE() << "a call yielded"; }
  static nanoseconds now() { return clock; }
};

// The next run of an update on this thread stops in the middle, while `rival` runs on another.
thread_local std::function<void()> rival;

void meet_rival() {
  if (rival) std::jthread(std::exchange(rival, nullptr)).join();
}

constexpr auto increment = [](long& count) {
  meet_rival();
  return ++count;
};

template <class Object>
void increment_against_a_rival(Object& count) {
  rival = [&] { count.update(increment); };
  count.update(increment);
}

template <class Object>
void increment_alone(Object& count, int times) {
  for (int i = 0; i < times; ++i) count.update(increment);
}

// Ends a long turn with as many collisions as that takes.
template <class Object>
void run_and_collide(Object& count) {
  const bool twice = Object::progress == Progress::wait_free;
  increment_alone(count, twice ? 98 : 100);
  if (twice) increment_against_a_rival(count);
  increment_against_a_rival(count);
}

template <class Object>
nanoseconds wait_of_an_update(Object& count) {
  const nanoseconds start = Metered::clock;
  count.update(increment);
  return Metered::clock - start;
}

template <class Object>
class ByCopy : public testing::Test {
 protected:
  ByCopy() {
    Metered::clock = nanoseconds(0);
    Metered::tick = nanoseconds(10);
  }
};
using Both = testing::Types<LockFreeByCopy<long, Metered>, WaitFreeByCopy<long, Metered>>;
struct Named {
  template <class Object>
  static std::string GetName(int index) {
    return std::to_string(index);
  }
};
TYPED_TEST_SUITE(ByCopy, Both, Named);

TYPED_TEST(ByCopy, TheSteadyStateAllocatesNothing) {
  using Argument = std::array<long, 6>;
  static_assert(sizeof(Argument) == 48);
  TypeParam count;
  const auto add = [&] {
    count.update(
        [](long& sum, const Argument& argument) {
          meet_rival();
          sum += argument[5];
          return argument;
        },
        Argument{0, 0, 0, 0, 0, 1});
  };
  const auto work = [&] {
    for (int i = 0; i < 100; ++i) {
      rival = add;
      add();
      increment_alone(count, 2);
    }
  };
  work();
  const long before = Metered::allocations;
  work();
  EXPECT_EQ(Metered::allocations, before);
  EXPECT_EQ(count.snapshot(), 800);
}

TYPED_TEST(ByCopy, EachFailedAllocationHasNoEffectAndLeaksNothing) {
  bool failed = true;
  for (long number = 0; failed; ++number) {
    {
      TypeParam count;
      long succeeded = 0;
      const auto add = [&] {
        try {
          count.update(increment);
          ++succeeded;
        } catch (const OutOfMemory& error) {
          EXPECT_FALSE(error.took_effect());
        }
      };
      Metered::failing = Metered::allocations + number;
      for (int i = 0; i < 3; ++i) {
        rival = add;
        add();
      }
      rival = nullptr;
      failed = Metered::allocations > Metered::failing.exchange(-1);
      EXPECT_GE(succeeded, 4);
      EXPECT_EQ(count.update(increment), succeeded + 1);
    }
    EXPECT_EQ(Metered::blocks, 0);
  }
}

TYPED_TEST(ByCopy, ANegativeMaxWaitIsRefused) {
  EXPECT_THROW(TypeParam(0, {.max_wait = nanoseconds(-1)}), std::invalid_argument);
}

TYPED_TEST(ByCopy, ABusyThreadWaitsOnceAfterItsTurn) {
  TypeParam count;
  increment_alone(count, 100);
  EXPECT_EQ(Metered::clock, nanoseconds(0));
  run_and_collide(count);
  const nanoseconds before_read = Metered::clock;
  EXPECT_EQ(count.snapshot(), 202);
  EXPECT_EQ(Metered::clock, before_read);
  if constexpr (TypeParam::progress == Progress::lock_free) {
    EXPECT_GT(before_read, nanoseconds(0));  // Between its two tries.
  }
  const nanoseconds wait = wait_of_an_update(count);
  EXPECT_GE(wait, microseconds(8));
  EXPECT_LE(wait, microseconds(16));
  EXPECT_EQ(wait_of_an_update(count), nanoseconds(0));
}

// This is what gives a thread that keeps losing its share.
TYPED_TEST(ByCopy, TheWinnerOfCollisionsGivesTheLoserATurn) {
  TypeParam count;
  nanoseconds waited{0};
  const auto win = [&] {
    increment_alone(count, 40);
    waited += Metered::clock;
  };
  int runs = 0;
  const auto lose = by_value([&, loser = std::this_thread::get_id()](long& /*count*/) {
    if (std::this_thread::get_id() == loser && ++runs <= 3) std::jthread(win).join();
  });
  for (int i = 0; i < 3; ++i) count.update(lose);
  EXPECT_GE(waited, microseconds(8));
}

TYPED_TEST(ByCopy, WaitsGrowInACrowd) {
  TypeParam count;
  nanoseconds longest{0};
  for (int i = 0; i < 50; ++i) {
    const nanoseconds start = Metered::clock;
    increment_against_a_rival(count);
    longest = std::max(longest, Metered::clock - start);
  }
  EXPECT_GE(longest, microseconds(32));
  EXPECT_LE(longest, microseconds(50));
}

TYPED_TEST(ByCopy, AThreadThatPausesOrCallsInBurstsDoesNotWait) {
  TypeParam pausing;
  run_and_collide(pausing);
  Metered::clock += microseconds(2);
  EXPECT_EQ(wait_of_an_update(pausing), nanoseconds(0));

  TypeParam bursts;
  for (int burst = 0; burst < 6; ++burst) {
    Metered::clock += microseconds(1000);
    increment_against_a_rival(bursts);
    for (int i = 0; i < 7; ++i) EXPECT_EQ(wait_of_an_update(bursts), nanoseconds(0));
  }
}

TYPED_TEST(ByCopy, MaxWaitBoundsAllTheWaitsOfOneCall) {
  for (const nanoseconds max_wait : {nanoseconds(0), nanoseconds(1000), Options<long>().max_wait}) {
    TypeParam count(0, {.max_wait = max_wait});
    run_and_collide(count);
    int losses = 0;
    const std::function<void()> beat = [&] { count.update(increment); };
    const auto lose_often = by_value([&, caller = std::this_thread::get_id()](long& /*count*/) {
      if (std::this_thread::get_id() == caller && ++losses < 100) std::jthread(beat).join();
    });
    const nanoseconds start = Metered::clock;
    count.update(lose_often);
    EXPECT_LE(Metered::clock - start, max_wait);
    EXPECT_EQ(Metered::clock == start, max_wait.count() == 0);
  }
}

TYPED_TEST(ByCopy, AWaitEndsThoughTheClockStands) {
  Metered::tick = nanoseconds(0);
  TypeParam count;
  run_and_collide(count);
  EXPECT_EQ(count.update(increment), 103);
}

TYPED_TEST(ByCopy, ArgumentsAndResultsAreLetGo) {
  const auto token = std::make_shared<int>(0);
  {
    TypeParam count;
    const auto echo = [&] {
      return count.update(
          [](long& /*count*/, const std::shared_ptr<int>& given) {
            meet_rival();
            return given;
          },
          token);
    };
    for (int i = 0; i < 200; ++i) {
      rival = echo;
      EXPECT_EQ(echo(), token);
    }
    EXPECT_LE(token.use_count(), 1 + (2 * 2));
  }
  EXPECT_EQ(token.use_count(), 1);
}

TYPED_TEST(ByCopy, BusyThreadsGetEachCountOnce) {
  TypeParam count;
  std::atomic<long> sum{0};
  test::run_threads(4, [&](int /*index*/) {
    for (int i = 0; i < 10'000; ++i) sum += count.update(increment);
  });
  EXPECT_EQ(sum, 40'000L * 40'001 / 2);
}

TEST(WaitFreeByCopyRacing, ARareRivalEndsNoTurn) {
  WaitFreeByCopy<long, Metered> count;
  const nanoseconds start = Metered::clock;
  for (int i = 0; i < 10; ++i) {
    increment_alone(count, 100);
    increment_against_a_rival(count);
  }
  EXPECT_EQ(Metered::clock, start);
}

TEST(WaitFreeByCopyRacing, AmongThreeACallerThatWasHelpedWaitsForHelpAndThenHelpsItself) {
  WaitFreeByCopy<long, Metered> count;
  rival = [&] { increment_against_a_rival(count); };
  count.update(increment);
  const nanoseconds start = Metered::clock;
  increment_against_a_rival(count);
  EXPECT_EQ(Metered::clock, start);  // It was served already.
  std::optional<test::Frozen> stalled;
  count.read([&](long /*count*/) {  // So that the stalled thread takes another slot.
    stalled.emplace([&] {
      count.update([](long& sum) {
        test::Frozen::here();
        sum += 1000;
      });
    });
  });
  const nanoseconds wait = wait_of_an_update(count);
  EXPECT_GT(wait, nanoseconds(0));
  EXPECT_LT(wait, microseconds(2));
  EXPECT_EQ(count.snapshot(), 1006);
}

// A collision takes no time on this clock, so it is cheaper than any work between calls.
TEST(WaitFreeByCopyRacing, CheapCollisionsAreNotWaitedOutAndAStalledUpdateIsStillRun) {
  WaitFreeByCopy<long, Metered> count;
  run_and_collide(count);
  Metered::clock += nanoseconds(400);
  EXPECT_EQ(wait_of_an_update(count), nanoseconds(0));
  const test::Frozen writer([&] {
    count.update([](long& sum) {
      test::Frozen::here();
      sum += 1000;
    });
  });
  increment_alone(count, 16);
  EXPECT_EQ(count.snapshot(), 1119);
}

TEST(WaitFreeByCopyRacing, ACallerThatIsOverlookedOnceIsServedTheSecondTime) {
  WaitFreeByCopy<long, Metered> count;
  // While this thread holds the first slot, another leaves the second in a race.
  count.read([&](long /*count*/) {
    std::jthread([&] {
      run_and_collide(count);
      count.update(increment);
    }).join();
  });
  int tries = 0;
  count.update(by_value([&, caller = std::this_thread::get_id()](long& /*count*/) {
    if (std::this_thread::get_id() != caller) return;
    ++tries;
    std::jthread([&] { count.update(increment); }).join();
  }));
  EXPECT_EQ(tries, 2);
}

// In each of these the rival runs the caller's update, and hands back what came of it.
class Helped : public testing::Test {
 protected:
  template <class Function, class... Args>
  auto update(Function function, const Args&... args) {
    rival = [&] { count_.update(increment); };
    return count_.update(function, args...);
  }

  WaitFreeByCopy<long> count_;
};

TEST_F(Helped, AResultMayBeMoveOnly) {
  const auto thread = update([](long& /*count*/) {
    meet_rival();
    return std::make_unique<std::thread::id>(std::this_thread::get_id());
  });
  EXPECT_NE(*thread, std::this_thread::get_id());
}

TEST_F(Helped, ArgumentsAndResultsMayBeLargeAndOverAligned) {
  struct alignas(256) Wide {
    std::array<long, 100> values{};
  };
  EXPECT_EQ(update(increment), 1);
  for (int i = 0; i < 20; ++i) {
    Wide wide;
    wide.values.back() = i;
    const Wide result = update(
        [](long& /*count*/, const Wide& given) {
          meet_rival();
          EXPECT_EQ(reinterpret_cast<std::uintptr_t>(&given) % alignof(Wide), 0U);
          return given;
        },
        wide);
    EXPECT_EQ(result.values.back(), i);
  }
}

TEST_F(Helped, AnExceptionReachesTheCaller) {
  EXPECT_THROW(update([](long& sum) {
                 sum += 10;
                 meet_rival();
                 throw std::domain_error("mine");
               }),
               std::domain_error);
  EXPECT_EQ(count_.snapshot(), 11);
}

TEST_F(Helped, AnUpdateThatRunsOutOfMemoryIsLeftOut) {
  EXPECT_THROW(update([](long& sum) {
                 sum += 10;
                 meet_rival();
                 throw std::bad_alloc();
               }),
               OutOfMemory);
  EXPECT_EQ(count_.snapshot(), 1);
}

}  // namespace
}  // namespace waitless::by_copy_test
