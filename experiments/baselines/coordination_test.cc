// Locks, monitors, barriers, channels and work stealing on real threads. WAITLESS_STRESS=N makes
// the runs N times as long. The data that they guard is plain, for ThreadSanitizer to watch.

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>
#include <vector>
#include "waitless/experiments/baselines/barriers/combining_tree.h"
#include "waitless/experiments/baselines/barriers/sense_reversing.h"
#include "waitless/experiments/baselines/barriers/static_tree.h"
#include "waitless/experiments/baselines/barriers/termination.h"
#include "waitless/experiments/baselines/channels/buffered.h"
#include "waitless/experiments/baselines/channels/rendezvous.h"
#include "waitless/experiments/baselines/locks/cohort.h"
#include "waitless/experiments/baselines/locks/fair_readers_writers.h"
#include "waitless/experiments/baselines/locks/fast_path.h"
#include "waitless/experiments/baselines/locks/hierarchical_backoff.h"
#include "waitless/experiments/baselines/locks/locked.h"
#include "waitless/experiments/baselines/locks/reentrant.h"
#include "waitless/experiments/baselines/monitors/bounded_queue.h"
#include "waitless/experiments/baselines/monitors/semaphore.h"
#include "waitless/experiments/baselines/pools/synchronous_dual_queue.h"
#include "waitless/experiments/baselines/stealing/bounded_deque.h"
#include "waitless/experiments/baselines/stealing/map_reduce.h"
#include "waitless/experiments/baselines/stealing/stream.h"
#include "waitless/experiments/baselines/stealing/thread_pool.h"
#include "waitless/experiments/baselines/testing/threads.h"

namespace waitless::coordination_test {
namespace {

using namespace baselines;
using namespace std::chrono_literals;
using Size = std::size_t;

constexpr Size threads = 4;

bool all_are_one(const std::vector<int>& counts) {
  return std::ranges::all_of(counts, [](int count) { return count == 1; });
}

// Calls body(me, call) that many times on each thread.
void repeat(Size calls, const std::function<void(Thread, Size)>& body) {
  test::run_threads(threads, [&](Thread me) {
    for (Size call = 0; call < calls; ++call) body(me, call);
  });
}

template <template <class> class Lock>
bool excludes() {
  Locked<Size, Lock> count(0, threads);
  const Size calls = test::scaled(1000);
  std::atomic<bool> behind = false;
  repeat(calls, [&](Thread me, Size /*call*/) {
    const Size mine = count.update_as(me, [](Size& value) { return ++value; });
    if (count.read_as(me, [](Size value) { return value; }) < mine) behind = true;
  });
  return !behind && count.snapshot() == threads * calls;
}

TEST(MoreLocks, Exclude) {
  EXPECT_TRUE(excludes<HierarchicalBackoffLock>());
  EXPECT_TRUE(excludes<CohortLock>());
  EXPECT_TRUE(excludes<FastPathLock>());
  EXPECT_TRUE(excludes<FairReadersWritersLock>());
}

TEST(FastPathLock, TimesOutOnEitherPath) {
  FastPathLock<> lock;
  lock.lock();
  for (int attempt = 0; attempt < 10; ++attempt) EXPECT_FALSE(lock.try_lock());
  lock.unlock();
  Size guarded = 0;
  std::atomic<Size> entries = 0;
  repeat(test::scaled(1000), [&](Thread /*me*/, Size call) {
    if (!lock.try_lock_for(std::chrono::nanoseconds(call % 8 * 100))) return;
    ++guarded;
    ++entries;
    lock.unlock();
  });
  EXPECT_EQ(guarded, entries);
  EXPECT_TRUE(lock.try_lock_for(10s));
}

TEST(FairReadersWritersLock, LetsReadersInTogether) {
  FairReadersWritersLock<> lock;
  SenseReversingBarrier<> all_inside(threads);
  std::atomic<Size> met = 0;
  repeat(1, [&](Thread me, Size /*call*/) {
    lock.lock_shared();
    all_inside.await(me);
    ++met;
    lock.unlock_shared();
  });
  const std::scoped_lock hold(lock);
  EXPECT_EQ(met, threads);
}

TEST(ReentrantLock, IsHeldUntilTheLastUnlock) {
  ReentrantLock<> lock;
  Size guarded = 0;
  repeat(test::scaled(1000), [&](Thread /*me*/, Size /*call*/) {
    const std::scoped_lock outer(lock);
    lock.lock();
    lock.unlock();
    ++guarded;
  });
  EXPECT_EQ(guarded, threads * test::scaled(1000));
  EXPECT_THROW(lock.unlock(), std::logic_error);
  const std::scoped_lock hold(lock);
  std::jthread([&] { EXPECT_THROW(lock.unlock(), std::logic_error); }).join();
}

TEST(Semaphore, AdmitsItsCapacityAndNoMore) {
  Semaphore<> semaphore(2);
  std::atomic<int> inside = 0;
  std::atomic<bool> crowded = false;
  repeat(test::scaled(500), [&](Thread /*me*/, Size /*call*/) {
    semaphore.acquire();
    if (++inside > 2) crowded = true;
    std::this_thread::yield();
    --inside;
    semaphore.release();
  });
  EXPECT_FALSE(crowded);
  EXPECT_THROW(semaphore.release(), std::logic_error);
  EXPECT_TRUE(semaphore.try_acquire());
  EXPECT_TRUE(semaphore.try_acquire());
  EXPECT_FALSE(semaphore.try_acquire());
}

// A message owns storage, so that AddressSanitizer sees one that is lost or freed twice.
using Message = std::unique_ptr<Size>;

// Two threads send and two receive. Each message must arrive once, and each sender's in order.
bool delivers(const std::function<void(Thread, Message)>& send,
              const std::function<Message(Thread)>& receive) {
  const Size each = test::scaled(300);
  std::vector<int> arrivals(2 * each);
  std::vector<Size> least(2 * threads);  // For each receiver and sender.
  std::atomic<bool> ordered = true;
  repeat(each, [&](Thread me, Size call) {
    if (me.index() < 2) return send(me, std::make_unique<Size>(2 * call + me.index()));
    const Size message = *receive(me);
    ++arrivals.at(message);
    if (std::exchange(least[2 * me.index() + message % 2], message) > message) ordered = false;
  });
  return ordered && all_are_one(arrivals);
}

TEST(BlockingQueues, DeliverEachValueOnceAndInOrder) {
  for (const Size capacity : {1U, 3U, 64U}) {
    BoundedQueue<Message> bounded(capacity);
    EXPECT_TRUE(delivers([&](Thread /*me*/, Message own) { bounded.enqueue(std::move(own)); },
                         [&](Thread /*me*/) { return bounded.dequeue(); }));
  }
  SynchronousDualQueue<Message> dual(threads);
  EXPECT_TRUE(delivers([&](Thread me, Message own) { dual.enqueue(me, std::move(own)); },
                       [&](Thread me) { return dual.dequeue(me); }));
}

template <class Channel>
void expect_delivery_until_closed(Channel& channel) {
  EXPECT_TRUE(delivers([&](Thread /*me*/, Message own) { channel.send(std::move(own)); },
                       [&](Thread /*me*/) { return *channel.receive(); }));
  std::jthread receiver([&] { EXPECT_FALSE(channel.receive()); });
  std::this_thread::sleep_for(2ms);  // Long enough, as a rule, for it to fall asleep.
  channel.close();
  EXPECT_FALSE(channel.send(std::make_unique<Size>(1)));
}

TEST(Channels, DeliverUntilClosed) {
  RendezvousChannel<Message> rendezvous;
  expect_delivery_until_closed(rendezvous);
  BufferedChannel<Message> buffered(3);
  expect_delivery_until_closed(buffered);
}

TEST(Channels, KeepWhatWasBufferedBeforeTheyClosed) {
  BufferedChannel<Message> channel(2);
  EXPECT_TRUE(channel.send(std::make_unique<Size>(7)));
  channel.close();
  EXPECT_EQ(**channel.receive(), 7U);
  EXPECT_FALSE(channel.receive());
}

bool separates_phases(Size count, const std::function<void(Thread)>& await) {
  std::vector<Size> reached(count);
  std::atomic<bool> apart = true;
  test::run_threads(count, [&](Thread me) {
    for (Size phase = 1; phase <= test::scaled(10); ++phase) {
      reached[me.index()] = phase;
      await(me);
      if (std::ranges::min(reached) != phase || std::ranges::max(reached) != phase) apart = false;
      await(me);
    }
  });
  return apart;
}

TEST(Barriers, SeparatePhasesInTreesOfAnyShape) {
  for (const Size count : {1U, 2U, 4U, 5U, 10U}) {
    SenseReversingBarrier<> flat(count);
    EXPECT_TRUE(separates_phases(count, [&](Thread me) { flat.await(me); })) << count;
    for (const Size radix : {2U, 3U}) {
      CombiningTreeBarrier<> combining(count, radix);
      EXPECT_TRUE(separates_phases(count, [&](Thread me) { combining.await(me); })) << count;
      StaticTreeBarrier<> fixed(count, radix);
      EXPECT_TRUE(separates_phases(count, [&](Thread me) { fixed.await(me); })) << count;
    }
  }
}

TEST(TerminationBarrier, LetsNobodyLeaveBeforeTheLastTask) {
  for (const Size count : {Size{1}, threads}) {
    std::vector<int> runs(test::scaled(2000));  // A binary tree of tasks.
    TerminationBarrier<> barrier(count);
    Deques<Size> deques(count);
    deques.of(Thread(0)).push_bottom(0);
    test::run_threads(count, [&](Thread me) {
      barrier.work(me, deques, [&](Size task) {
        for (Size child = 2 * task + 1; child < std::min(2 * task + 3, runs.size()); ++child)
          deques.of(me).push_bottom(child);
        if (task % 64 == 0) std::this_thread::yield();
        ++runs[task];
      });
      EXPECT_TRUE(all_are_one(runs));
    });
  }
}

// The owner pushes bursts of random length and pops until none is left, while the others steal.
template <class Deque>
bool hands_out_each_value_once(Deque& deque) {
  std::vector<int> taken(test::scaled(20'000));
  std::atomic<bool> ended = false;
  test::run_threads(threads, [&](Thread me) {
    while (me.index() != 0 && !ended) {
      if (const auto value = deque.pop_top()) {
        ++**value;
      } else {
        std::this_thread::yield();
      }
    }
    std::minstd_rand random(1);
    for (Size next = 0; me.index() == 0 && next < taken.size();) {
      for (Size burst = Size{1} << (random() % 9); burst > 0 && next < taken.size(); --burst)
        deque.push_bottom(&taken[next++]);
      // Now and then it lets the thieves have all, so that they steal even on one core.
      for (const bool waits = random() % 16 == 0; waits && !deque.empty();)
        std::this_thread::yield();
      while (const auto value = deque.pop_bottom()) ++**value;
    }
    ended = true;
  });
  return deque.empty() && all_are_one(taken);
}

TEST(Deques, HandOutEachValueOnce) {
  BoundedWorkStealingDeque<int*> bounded(256);
  EXPECT_TRUE(hands_out_each_value_once(bounded));
  WorkStealingDeque<int*> unbounded;
  EXPECT_TRUE(hands_out_each_value_once(unbounded));
}

TEST(Deques, TheBoundedOneRefusesAValueUntilItIsReset) {
  BoundedWorkStealingDeque<int*> deque(1);
  int value = 0;
  deque.push_bottom(&value);
  EXPECT_EQ(deque.pop_top(), &value);
  EXPECT_THROW(deque.push_bottom(&value), std::length_error);
  EXPECT_FALSE(deque.pop_bottom());
  deque.push_bottom(&value);
  EXPECT_EQ(deque.pop_bottom(), &value);
}

void for_each(ThreadPool& pool, Size count, const std::function<void(Size)>& body) {
  pool.run([&](Worker<>& worker) { worker.for_each(0, count, body); });
}

TEST(ThreadPool, RunsTasksInParallelAfterSleeping) {
  ThreadPool pool(2);
  std::this_thread::sleep_for(2ms);
  SenseReversingBarrier<> both(2);  // Neither task ends unless a thief runs the other.
  std::vector<std::thread::id> runners(2);
  for_each(pool, 2, [&](Size task) {
    both.await(Thread(task));
    runners[task] = std::this_thread::get_id();
  });
  EXPECT_NE(runners[0], runners[1]);
}

TEST(ThreadPool, FinishesEveryTaskAndPassesOnTheFirstException) {
  ThreadPool pool(threads);
  for (Size round = 0; round < test::scaled(20); ++round) {
    std::vector<int> runs(200);
    try {
      for_each(pool, runs.size(), [&](Size task) {
        ++runs[task];
        if (task % 50 == round % 50) throw std::runtime_error(std::to_string(task));
      });
      ADD_FAILURE() << "nothing was thrown";
    } catch (const std::runtime_error& error) {
      EXPECT_EQ(error.what(), std::to_string(round % 50));
    }
    EXPECT_TRUE(all_are_one(runs));
  }
  EXPECT_THROW(for_each(pool, 1, [&](Size /*task*/) { for_each(pool, 0, {}); }), std::logic_error);
}

// Concatenation does not commute, so these see any change of order.
TEST(DataParallelism, AgreesWithASequentialLoopOnRandomInputs) {
  using Text = std::string;
  using Groups = std::map<int, Text>;
  std::minstd_rand random(1);
  for (Size round = 0; round < test::scaled(20); ++round) {
    ThreadPool pool(1 + round % threads);
    std::vector<int> numbers(round < 2 ? round : random() % 300);
    for (int& number : numbers) number = static_cast<int>(random() % 100);
    const auto text = [](int number) { return std::to_string(number) + ","; };
    const auto key = [](int number) { return number % 7; };
    Groups groups;
    Text odd_twice;
    for (const int number : numbers) {
      groups[key(number)] += text(number);
      if (number % 2 == 1) odd_twice += text(number) + text(-number);
    }
    const auto mapper = [&](int number) { return Groups{{key(number), text(number)}}; };
    const auto reducer = [](int /*key*/, const std::vector<Text>& all) {
      return std::accumulate(all.begin(), all.end(), Text());
    };
    EXPECT_TRUE(map_reduce(pool, numbers, mapper, reducer) == groups) << round;
    EXPECT_TRUE(stream(pool, numbers).reduce_by(key, text, std::plus<>()) == groups) << round;
    EXPECT_EQ(stream(pool, numbers)
                  .filter([](int number) { return number % 2 == 1; })
                  .flat_map([](int number) { return std::vector{number, -number}; })
                  .map(text)
                  .reduce("", std::plus<>()),
              odd_twice);
  }
}

TEST(Coordination, RefusesSizesThatMakeNoSense) {
  EXPECT_THROW(CohortLock<>(2, 0), std::invalid_argument);
  EXPECT_THROW(HierarchicalBackoffLock<>(2).lock(Thread(2)), std::out_of_range);
  EXPECT_THROW(Semaphore<>(0), std::invalid_argument);
  EXPECT_THROW(BoundedQueue<Message>(0), std::invalid_argument);
  EXPECT_THROW(BufferedChannel<Message>(0), std::invalid_argument);
  EXPECT_THROW(BoundedWorkStealingDeque<int*>(0), std::invalid_argument);
  EXPECT_THROW(CombiningTreeBarrier<>(0), std::invalid_argument);
  EXPECT_THROW(CombiningTreeBarrier<>(4, 1), std::invalid_argument);
  EXPECT_THROW(StaticTreeBarrier<>(4, 1), std::invalid_argument);
  EXPECT_THROW(SenseReversingBarrier<>(2).await(Thread(2)), std::out_of_range);
  EXPECT_THROW(ThreadPool(0), std::invalid_argument);
}

}  // namespace
}  // namespace waitless::coordination_test
