// Threads and objects that come, go, idle and stall; and calls that are refused.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdlib>
#include <list>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "waitless/universal/testing/threads.h"
#include "waitless/universal/wait_free.h"

namespace waitless::lifetime_test {
namespace {

using test::Frozen;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Counter = WaitFree<long>;

constexpr auto increment = [](long& n) { return ++n; };
constexpr auto increment_and_freeze = [](long& n) {
  ++n;
  Frozen::here();
  return n;
};

void increment_often(Counter& counter, int times) {
  for (int i = 0; i < times; ++i) counter.update(increment);
}

// Threads that stay inside a read until the list is cleared.
void park_readers(std::list<Frozen>& parked, const Counter& counter, int count) {
  for (int i = 0; i < count; ++i) {
    parked.emplace_back([&] { counter.read([](long) { Frozen::here(); }); });
  }
}

TEST(Lifetime, ThousandsOfShortThreadsShareAFewReplicas) {
  Counter counter(0, {.max_threads = 4});
  for (int wave = 0; wave < 750; ++wave) {
    test::run_threads(4, [&](int) { increment_often(counter, 3); });
  }
  EXPECT_EQ(counter.snapshot(), 750 * 4 * 3);
  EXPECT_LE(counter.stats().replicas, 5U);
  EXPECT_LE(counter.stats().bytes, 16384U);
}

TEST(Lifetime, ThreadsOutliveObjectsThatReuseAnAddress) {
  test::run_threads(4, [](int) {
    for (int i = 0; i < 500; ++i) {
      const auto counter = std::make_unique<Counter>(i);
      ASSERT_EQ(counter->update(increment), i + 1);
    }
  });
}

TEST(Lifetime, ThreadsUseManyObjects) {
  std::vector<Counter> counters(300);
  test::run_threads(4, [&](int) {
    for (int round = 0; round < 20; ++round) {
      for (Counter& counter : counters) counter.update(increment);
    }
  });
  for (const Counter& counter : counters) ASSERT_EQ(counter.snapshot(), 80);
}

TEST(Lifetime, AThreadMayCallWhileItExits) {
  struct Farewell {
    Counter* counter;
    ~Farewell() { counter->update(increment); }
  };
  Counter counter;
  std::thread([&] {
    thread_local const Farewell farewell{&counter};
    counter.update(increment);
  }).join();
  EXPECT_EQ(counter.snapshot(), 2);
}

TEST(Lifetime, ArgumentsAreReleasedAsTheLogMovesOn) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    const auto token = std::make_shared<int>(1);
    {
      Counter counter(0, {}, tuning);
      for (int i = 0; i < 5000; ++i) {
        counter.update([](long& n, const std::shared_ptr<int>& step) { n += *step; }, token);
      }
      EXPECT_LE(token.use_count(), 2 * tuning.min_entries);
    }
    EXPECT_EQ(token.use_count(), 1);
  }
}

TEST(Lifetime, OthersGoOnInBoundedMemoryPastAFrozenUpdate) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    Counter counter(0, {}, tuning);
    long result = 0;
    {
      const Frozen frozen([&] { result = counter.update(increment_and_freeze); });
      increment_often(counter, 1000);
      const Stats early = counter.stats();
      increment_often(counter, 20000);
      EXPECT_EQ(counter.snapshot(), 21001);
      EXPECT_LE(counter.stats().bytes, early.bytes);
      EXPECT_LE(counter.stats().replicas, 3U);
    }
    EXPECT_EQ(result, 1);
    EXPECT_EQ(counter.snapshot(), 21001);
  }
}

struct FreezesInCopy {
  FreezesInCopy() = default;
  FreezesInCopy(const FreezesInCopy& other) : n((Frozen::here(), other.n)) {}
  long n = 0;
};

TEST(Lifetime, OthersGoOnPastAFrozenCopy) {
  WaitFree<FreezesInCopy> object({}, {}, test::checkpoints_by_replay());
  const auto step = [](FreezesInCopy& state) { return ++state.n; };
  long result = 0;
  {
    const Frozen frozen([&] { result = object.update(step); });
    for (int i = 0; i < 5000; ++i) object.update(step);
    EXPECT_LE(object.stats().replicas, 3U);
  }
  EXPECT_EQ(result, 5001);
}

TEST(Lifetime, ALargeObjectIsNotCopiedInSteadyState) {
  Counter counter(0, {}, test::checkpoints_by_replay());
  increment_often(counter, 10000);
  EXPECT_EQ(counter.stats().copies, 1U);
}

TEST(Lifetime, UpdatesClearTheReplicasOfIdleSlots) {
  Counter counter;
  std::list<Frozen> parked;
  park_readers(parked, counter, 10);
  EXPECT_EQ(counter.stats().replicas, 11U);
  parked.clear();
  increment_often(counter, 300);
  EXPECT_EQ(counter.stats().replicas, 2U);
}

TEST(Lifetime, ReadsClearTheReplicasOfIdleSlots) {
  const Counter counter(0, {}, {.housekeeping_calls = 4, .idle_after = {}});
  std::list<Frozen> parked;
  park_readers(parked, counter, 10);
  parked.clear();
  for (int i = 0; i < 20; ++i) counter.read([](long) {});
  EXPECT_EQ(counter.stats().replicas, 2U);
}

TEST(Lifetime, ALongSegmentsArgumentsAreReleasedAFewAtATime) {
  const auto token = std::make_shared<int>(1);
  // With the usual tick, an update that is preempted passes for a heavy one and ends its segment.
  Counter counter(0, {}, {.min_entries = 4096, .max_entries = 4096, .tick = std::chrono::hours(1)});
  long most_at_once = 0;
  for (int i = 0; i < 20000; ++i) {
    const long before = token.use_count();
    counter.update([](long& n, const std::shared_ptr<int>& step) { n += *step; }, token);
    most_at_once = std::max(most_at_once, before + 1 - token.use_count());
    ASSERT_LE(token.use_count(), 4096 + 2);
  }
  EXPECT_EQ(most_at_once, 128);
}

void read_often(const Counter& counter) {
  for (int i = 0; i < 5000; ++i) counter.read([](long) {});
}

TEST(Slots, AreNotKeptByIdleThreads) {
  Counter counter(0, {.max_threads = 1});
  std::list<Frozen> idle;
  for (int i = 0; i < 20; ++i) {
    idle.emplace_back([&] {
      counter.update([](long& n) { ++n; });
      read_often(counter);
      Frozen::here();
    });
  }
  EXPECT_EQ(counter.snapshot(), 20);
  EXPECT_EQ(counter.stats().replicas, 2U);
}

TEST(Slots, AreNotTakenFromACallInProgress) {
  const Counter counter(0, {.max_threads = 1});
  const Frozen inside([&] {
    read_often(counter);
    counter.read([](long) { Frozen::here(); });
  });
  EXPECT_THROW(counter.read([](long) {}), TooManyThreads);
}

TEST(Slots, DoNotKeepAnIdleThreadsReplica) {
  Counter counter;
  std::list<Frozen> parked;
  park_readers(parked, counter, 1);
  const Frozen idle([&] {
    read_often(counter);
    Frozen::here();
  });
  parked.clear();
  increment_often(counter, 300);
  EXPECT_EQ(counter.stats().replicas, 2U);
}

// Of so many objects, some share the outer one's hint, and point it at a slot that is free.
TEST(Slots, ShowReentryWhateverTheHintSays) {
  const Counter outer;
  const std::vector<Counter> others(200);
  std::list<Frozen> parked;
  park_readers(parked, outer, 1);
  const auto nested = [&](long) {
    parked.clear();
    for (const Counter& other : others) other.read([](long) {});
    outer.read([](long) {});
  };
  EXPECT_THROW(outer.read(nested), ReentrantCall);
}

// ThreadSanitizer allows no new thread after a fork.
#if !defined(__SANITIZE_THREAD__) && !defined(__clang__)
TEST(Slots, OfAThreadThatAForkLeftBehindHarmNobody) {
  const Counter counter(7);
  const Frozen inside([&] { counter.read([](long) { Frozen::here(); }); });
  // The child's first thread gets the stack, and so the token, of the one that it lacks.
  const auto in_child = [&] {
    std::thread([&] { std::_Exit(static_cast<int>(counter.snapshot())); }).join();
  };
  EXPECT_EXIT(in_child(), testing::ExitedWithCode(7), "");
}
#endif

TEST(Lifetime, OptionsMayBeGivenInAMembersInitializer) {
  struct Holder {
    Counter counter{5, {.max_threads = 2}};
  };
  EXPECT_EQ(Holder().counter.snapshot(), 5);
}

// ThreadSanitizer does not follow the unwinding that pthread_exit does.
#if !defined(__SANITIZE_THREAD__) && !defined(__clang__)
TEST(Lifetime, AThreadMayBeCancelledInsideAnUpdate) {
  static thread_local bool exits = false;
  Counter counter(0, {.max_threads = 1});
  std::thread([&] {
    exits = true;
    counter.update([](long& n) {
      ++n;
      if (exits) pthread_exit(nullptr);
      ++n;
    });
  }).join();
  EXPECT_EQ(counter.snapshot(), 2);
}

TEST(Lifetime, AReaderMayBeCancelledWhileItAdvancesTheCheckpoint) {
  static thread_local bool exits = false;
  Counter counter(0, {}, {.slow_copy = {}, .near_lag = 0});
  const auto fatal = [](long& n) {
    if (exits) pthread_exit(nullptr);
    ++n;
  };
  // The second slot gets two updates ahead and stays held, so the reader catches the first one up.
  counter.update(fatal);
  std::optional<Frozen> holder;
  counter.read([&](long) {
    holder.emplace([&] {
      counter.update(fatal);
      counter.update(fatal);
      counter.read([](long) { Frozen::here(); });
    });
  });
  bool returned = false;
  std::thread([&] {
    counter.read([](long) { exits = true; });
    returned = true;
  }).join();
  EXPECT_FALSE(returned);
  EXPECT_EQ(counter.snapshot(), 3);
}
#endif

TEST(Refusal, OneCallerTooMany) {
  Counter counter(0, {.max_threads = 3});
  std::list<Frozen> parked;
  park_readers(parked, counter, 3);
  EXPECT_THAT([&] { counter.update(increment); },
              ThrowsMessage<TooManyThreads>(HasSubstr("max_threads = 3")));
  EXPECT_THROW(counter.read([](long) {}), TooManyThreads);
  parked.pop_front();
  EXPECT_EQ(counter.update(increment), 1);
}

TEST(Refusal, NeverAtExactlyMaxThreads) {
  Counter counter(0, {.max_threads = 5}, test::tiny_log());
  test::run_threads(5, [&](int) { EXPECT_NO_THROW(increment_often(counter, 5000)); });
  EXPECT_EQ(counter.snapshot(), 25000);
}

TEST(Refusal, NotAt128ByDefault) {
  Counter counter;
  std::list<Frozen> parked;
  park_readers(parked, counter, 127);
  EXPECT_EQ(counter.update(increment), 1);
}

TEST(Refusal, MaxThreadsOutOfRange) {
  for (const std::size_t max_threads : {std::size_t{0}, std::size_t{1} << 40U}) {
    EXPECT_THAT([&] { Counter(0, {.max_threads = max_threads}); },
                ThrowsMessage<std::invalid_argument>(HasSubstr("from 1 to 1048576")));
  }
}

TEST(Refusal, ACallFromInsideAnOperation) {
  Counter counter;
  Counter other;
  EXPECT_THAT([&] { counter.read([&](long) { counter.update(increment); }); },
              ThrowsMessage<ReentrantCall>(HasSubstr("inside its own operation")));
  EXPECT_THROW(counter.update(by_value([&](long&) { counter.update(increment); })), ReentrantCall);
  EXPECT_THROW(counter.read([&](long) { other.read([&](long) { (void)counter.snapshot(); }); }),
               ReentrantCall);
  // Another replica replays the refused update, and is refused in the same way.
  std::list<Frozen> parked;
  park_readers(parked, counter, 1);
  EXPECT_EQ(counter.snapshot(), 0);
  EXPECT_EQ(counter.read([&](long) { return other.update(increment); }), 1);
}

}  // namespace
}  // namespace waitless::lifetime_test
