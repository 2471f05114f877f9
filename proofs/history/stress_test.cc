#include "waitless/proofs/history/stress.h"

#include <gtest/gtest.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <queue>
#include <sstream>
#include <thread>

#include "waitless/universal/wait_free.h"

namespace waitless::stress_test {

// It can be compared, but neither hashed nor printed.
struct Fifo {
  void push(int value) { items.push(value); }
  std::optional<int> pop() {
    if (items.empty()) return std::nullopt;
    const int front = items.front();
    items.pop();
    return front;
  }
  bool operator==(const Fifo&) const = default;

  std::queue<int> items;
};

const auto fifo = describe<Fifo>(mutator(
                                     "push", [](auto& q, int v) { q.push(v); }, values(1, 2, 3)),
                                 mutator("pop", [](auto& q) { return q.pop(); }));

// Each step is locked. With the race planted, a pop reads and removes in two steps.
template <bool has_race>
struct LockedFifo {
  void push(int value) {
    const std::scoped_lock lock(mutex);
    inner.push(value);
  }
  std::optional<int> pop() {
    std::unique_lock lock(mutex);
    if (!has_race || inner.items.empty()) return inner.pop();
    const int front = inner.items.front();
    lock.unlock();
    std::this_thread::yield();
    lock.lock();
    inner.pop();
    return front;
  }

  std::mutex mutex;
  Fifo inner;
};

TEST(Stress, PassesALockedQueue) {
  const auto report = stress<LockedFifo<false>>(fifo, {.rounds = 30});
  EXPECT_TRUE(report) << report;
  EXPECT_EQ(report.rounds, 30U);
  EXPECT_EQ(report.round.history.size(), 4U * 24U);
}

TEST(Stress, FindsAPlantedRace) {
  const auto report = stress([] { return std::make_unique<LockedFifo<true>>(); }, fifo,
                             {.rounds = 2000, .calls = 400});
  ASSERT_EQ(report.verdict, Verdict::violated) << report;
  EXPECT_GT(report.overlapping, 0U);
  EXPECT_EQ(report.round.history[report.round.violation->call].name, "pop");
}

TEST(Stress, PassesAConstruction) {
  const auto sum = describe(7,
                            mutator(
                                "add", [](int& n, int more) { return n += more; }, values(1, 5)),
                            observer("get", [](const int& n) { return n; }));
  const auto report = stress<WaitFree<int>>(sum, {.rounds = 30});
  EXPECT_TRUE(report) << report;
}

struct Owner {
  std::size_t exchange(Thread me) { return std::exchange(last, me.index()); }
  std::size_t last = 9;
};

struct AtomicOwner {
  std::size_t exchange(Thread me) { return last.exchange(me.index()); }
  std::atomic<std::size_t> last = 9;
};

const auto owner = describe<Owner>(
    mutator("take", [](auto& o, Thread me) { return o.exchange(me); }).only_for({0, 2}));

TEST(Stress, TellsMethodsTheirThreadAndKeepsToThoseAllowed) {
  const auto report = stress<AtomicOwner>(owner, {.rounds = 10});
  ASSERT_TRUE(report) << report;
  const History& history = report.round.history;
  EXPECT_EQ(history.size(), 2U * 24U);
  for (std::size_t i = 0; i < history.size(); ++i) EXPECT_EQ(history[i].process % 2, 0);
}

TEST(Stress, IsInconclusiveAtALimitAndRefusesNonsense) {
  const std::atomic<bool> stop = true;
  const auto report = stress<AtomicOwner>(owner, {.limits = {.interrupt = &stop}});
  EXPECT_EQ(report.verdict, Verdict::inconclusive);
  EXPECT_EQ(report.round.reason, "interrupted");
  EXPECT_THROW(stress<AtomicOwner>(owner, {.threads = 0}), std::invalid_argument);
}

}  // namespace waitless::stress_test
