// The native structures on real threads. WAITLESS_STRESS=N makes the runs N times as long.

#include <gtest/gtest.h>

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <random>
#include "waitless/experiments/baselines/descriptions.h"
#include "waitless/experiments/baselines/locks/anderson.h"
#include "waitless/experiments/baselines/locks/bakery.h"
#include "waitless/experiments/baselines/locks/clh.h"
#include "waitless/experiments/baselines/locks/composite.h"
#include "waitless/experiments/baselines/locks/filter.h"
#include "waitless/experiments/baselines/locks/locked.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/baselines/locks/peterson.h"
#include "waitless/experiments/baselines/locks/readers_writers.h"
#include "waitless/experiments/baselines/locks/timeout.h"
#include "waitless/experiments/baselines/testing/subjects.h"
#include "waitless/proofs/history/stress.h"

namespace waitless::recorded_test {
namespace {

using namespace baselines;

constexpr std::size_t threads = 4;
constexpr Thread first(0);

// These hide a structure's type, so that the driver is compiled once.
struct AnySet {
  template <class Set>
  static AnySet of() {
    const auto set = std::make_shared<Set>(threads);
    return {[set](Thread me, unsigned key) { return set->insert(me, key); },
            [set](Thread me, unsigned key) { return set->erase(me, key); },
            [set](Thread me, unsigned key) { return set->contains(me, key); }};
  }

  std::function<bool(Thread, unsigned)> insert, erase, contains;
};

struct AnyPool {
  void enqueue(Thread me, int value) const { push(me, value); }
  [[nodiscard]] std::optional<int> dequeue(Thread me) const { return pop(me); }

  std::function<void(Thread, int)> push;
  std::function<std::optional<int>(Thread)> pop;
};

// Every round empties and uses the same object, which thus lives long enough to free nodes.
StressOptions options(std::size_t calls) {
  return {.threads = threads, .rounds = test::scaled(24), .calls = calls};
}

StressReport record(const AnySet& set) {
  const auto emptied = [&] {
    for (unsigned key = 0; key < 4; ++key) set.erase(first, key);
    return set;
  };
  return stress(emptied, set_calls({0, 1, 2, 3}), options(100));
}

template <class Description>
StressReport record(const AnyPool& pool, const Description& description) {
  const auto emptied = [&] {
    while (pool.pop(first)) {
    }
    return pool;
  };
  return stress(emptied, description, options(16));
}

template <class Queue>
StressReport record_queue() {
  Queue queue(threads);
  return record({[&](Thread me, int value) { queue.enqueue(me, value); },
                 [&](Thread me) { return queue.dequeue(me); }},
                queue_calls({1, 2, 3}));
}

template <class Stack>
StressReport record_stack() {
  Stack stack(threads);
  return record({[&](Thread me, int value) { stack.push(me, value); },
                 [&](Thread me) { return stack.pop(me); }},
                stack_calls({1, 2, 3}));
}

void expect_linearizable(const StressReport& report, const char* name) {
  EXPECT_TRUE(report) << name << ": " << report;
  testing::Test::RecordProperty(name, std::to_string(report.calls) + " calls, " +
                                          std::to_string(report.overlapping) + " overlapping");
}

TEST(Recorded, SetsAreLinearizable) {
  test::for_each_set(
      []<class Set>(const char* name) { expect_linearizable(record(AnySet::of<Set>()), name); });
}

template <template <class> class Lock>
StressReport record_lock(std::size_t seats = threads) {
  Locked<PoolModel, Lock> stack({}, seats);
  return record({[&](Thread me, int value) { stack.update(&PoolModel::push, me, value); },
                 [&](Thread me) { return stack.update(&PoolModel::pop, me); }},
                stack_calls({1, 2, 3}));
}

TEST(Recorded, ALockMakesAStackLinearizable) {
  expect_linearizable(record_lock<PetersonLock>(2), "Peterson");
  expect_linearizable(record_lock<FilterLock>(), "filter");
  expect_linearizable(record_lock<BakeryLock>(), "bakery");
  expect_linearizable(record_lock<TasLock>(), "TAS");
  expect_linearizable(record_lock<TtasLock>(), "TTAS");
  expect_linearizable(record_lock<BackoffLock>(), "back-off");
  expect_linearizable(record_lock<AndersonLock>(), "Anderson");
  expect_linearizable(record_lock<ClhLock>(), "CLH");
  expect_linearizable(record_lock<McsLock>(), "MCS");
  expect_linearizable(record_lock<TimeoutLock>(), "timeout");
  expect_linearizable(record_lock<CompositeLock>(), "composite");
  expect_linearizable(record_lock<ReadersWritersLock>(), "readers-writers");
}

TEST(Recorded, QueuesAndStacksAreLinearizable) {
  expect_linearizable(record_queue<TwoLockQueue<int>>(), "two locks");
  expect_linearizable(record_queue<MichaelScottQueue<int>>(), "Michael-Scott");
  expect_linearizable(record_queue<MichaelScottQueue<int, Epochs>>(), "Michael-Scott, epochs");
  expect_linearizable(record_stack<TreiberStack<int>>(), "Treiber");
  expect_linearizable(record_stack<TreiberStack<int, Epochs>>(), "Treiber, epochs");
  expect_linearizable(record_stack<EliminationStack<int>>(), "elimination");
}

TEST(Recorded, TheMapIsLinearizable) {
  // So small that probe sequences cross.
  auto map = std::make_shared<OpenAddressedMap<unsigned, int>>(threads, 32U);
  const auto emptied = [&] {
    for (unsigned key = 0; key < 3; ++key) map->erase(first, key);
    return map;
  };
  for (unsigned key = 100; key < 112; ++key) map->insert(first, key);
  expect_linearizable(stress(emptied, map_calls({0, 1, 2}), options(100)), "map");
}

TEST(Recorded, AWrongSetIsCaught) {
  AnySet forgetful = AnySet::of<CoarseList<unsigned>>();
  forgetful.contains = [](Thread /*me*/, unsigned /*key*/) { return false; };
  EXPECT_EQ(record(forgetful).verdict, Verdict::violated);
}

// Each thread has keys of its own among the others', and so knows every answer. Nothing is
// recorded, so calls meet far more often, and tables grow meanwhile.
bool keeps_neighbours_apart(const AnySet& set, std::size_t keys_each) {
  std::atomic<bool> wrong = false;
  test::run_threads(threads, [&](Thread me) {
    SetModel model;
    std::minstd_rand random(me.index() + 1);
    for (std::size_t call = test::scaled(2000); call > 0; --call) {
      const auto key = static_cast<unsigned>(random() % keys_each * threads + me.index());
      const bool same = random() % 2 == 0 ? set.insert(me, key) == model.insert(me, key)
                                          : set.erase(me, key) == model.erase(me, key);
      if (!same || set.contains(me, key) != model.contains(me, key)) wrong = true;
    }
  });
  return !wrong;
}

TEST(Crowded, SetsKeepNeighboursApart) {
  test::for_each_set([]<class Set>(const char* name) {
    EXPECT_TRUE(keeps_neighbours_apart(AnySet::of<Set>(), 2)) << name;
    EXPECT_TRUE(keeps_neighbours_apart(AnySet::of<Set>(), 24)) << name;
  });
}

}  // namespace
}  // namespace waitless::recorded_test
