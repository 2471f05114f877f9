#ifndef WAITLESS_WITHOUT_ABSEIL
#include <absl/container/flat_hash_map.h>
#endif
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <queue>
#include <random>
#include <thread>
#include <vector>

#include "waitless/universal/lock_free.h"
#include "waitless/universal/testing/threads.h"
#include "waitless/universal/wait_free.h"

namespace waitless::divergence_test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Number = WaitFree<std::uint64_t>;

constexpr auto increment = [](std::uint64_t& n) { ++n; };
constexpr auto draw = [](std::uint64_t& n) {
  thread_local std::mt19937_64 random;
  n = random();
};

TEST(Divergence, NamesTheUpdateAndStaysReported) {
  Number number(0, {.detect_divergence = true});
  for (int i = 0; i < 200; ++i) number.update(increment);
  EXPECT_THAT([&] { number.update(draw); },
              ThrowsMessage<Diverged>(HasSubstr("after update number 201.")));
  EXPECT_THROW(number.update(increment), Diverged);
  EXPECT_THROW((void)number.snapshot(), Diverged);
}

TEST(Divergence, IsFoundAtEveryPlaceInASegment) {
  for (int before = 0; before < 20; ++before) {
    LockFree<std::uint64_t> number(0, {.detect_divergence = true}, test::tiny_log());
    for (int i = 0; i < before; ++i) number.update(increment);
    EXPECT_THROW(number.update(draw), Diverged) << before;
  }
}

TEST(Divergence, IsOffByDefault) {
  Number number;
  EXPECT_NO_THROW(number.update(draw));
  Number declined(0, {.detect_divergence = false});
  EXPECT_NO_THROW(declined.update(draw));
}

TEST(Divergence, FindsClocks) {
  Number number(0, {.detect_divergence = true});
  const auto stamp = [](std::uint64_t& n) {
    const auto start = std::chrono::steady_clock::now();
    while (std::chrono::steady_clock::now() == start) std::this_thread::yield();
    n = static_cast<std::uint64_t>(start.time_since_epoch().count());
  };
  EXPECT_THROW(number.update(stamp), Diverged);
}

TEST(Divergence, FindsAddresses) {
  Number number(0, {.detect_divergence = true});
  EXPECT_THROW(number.update([](std::uint64_t& n) { n = reinterpret_cast<std::uintptr_t>(&n); }),
               Diverged);
}

#ifndef WAITLESS_WITHOUT_ABSEIL
TEST(Divergence, FindsHashTableOrder) {
  absl::flat_hash_map<int, int> initial;
  for (int key = 0; key < 2000; ++key) initial[key] = key;
  WaitFree<absl::flat_hash_map<int, int>> cache(initial, {.detect_divergence = true});
  const auto evict_many = [&] {
    for (int i = 0; i < 1000; ++i) cache.update([](auto& map) { map.erase(map.begin()); });
  };
  EXPECT_THROW(evict_many(), Diverged);
}
#endif

TEST(Divergence, FindsWhatDiffersOnlyBetweenThreads) {
  Number number(0, {.detect_divergence = true});
  const auto note_thread = [](std::uint64_t& n) {
    n = std::hash<std::thread::id>()(std::this_thread::get_id());
  };
  {
    // The reader's replica misses the update, and replays it on the next thread to take that slot.
    const test::Frozen reader([&] { number.read([](auto) { test::Frozen::here(); }); });
    number.update(note_thread);
  }
  std::thread([&] { EXPECT_THROW((void)number.snapshot(), Diverged); }).join();
}

TEST(Divergence, TakesAComparisonForAClassWithoutEquality) {
  using Heap = std::priority_queue<int>;
  WaitFree<Heap> heap({}, {.detect_divergence = [](const Heap& one, const Heap& other) {
                        return one.size() == other.size() &&
                               (one.empty() || one.top() == other.top());
                      }});
  heap.update([](Heap& h) { h.push(-1); });
  static std::atomic<int> outside = 0;
  EXPECT_THROW(heap.update([](Heap& h) { h.push(++outside); }), Diverged);
}

TEST(Divergence, IsNotMistakenForNaN) {
  WaitFree<double> number(0, {.detect_divergence = true});
  EXPECT_NO_THROW(number.update([](double& n) { n = std::numeric_limits<double>::quiet_NaN(); }));
}

TEST(Divergence, RaisesNoFalseAlarmUnderContention) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    WaitFree<std::map<int, int>> map({}, {.detect_divergence = true}, tuning);
    test::run_threads(4, [&](int me) {
      for (int i = 0; i < 1000; ++i) {
        map.update([](auto& m, int key, int by) { m[key] += by; }, i % 5, me);
        ASSERT_TRUE(map.read([&](const auto& m) { return m.contains(i % 5); }));
      }
    });
    EXPECT_EQ(map.snapshot().at(0), 200 * (0 + 1 + 2 + 3));
  }
}

}  // namespace
}  // namespace waitless::divergence_test
