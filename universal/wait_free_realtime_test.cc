#include "waitless/universal/wait_free_realtime.h"

#include <gtest/gtest.h>

#include <atomic>
#include <csignal>
#include <cstddef>
#include <list>
#include <map>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "waitless/universal/testing/stepped_memory.h"
#include "waitless/universal/testing/threads.h"

namespace waitless::wait_free_realtime_test {
namespace {

using test::Frozen;

// Counts what each thread does to it.
struct Watched {
  Watched() = default;
  Watched(const Watched& other) : n(other.n) { ++work; }
  ~Watched() { ++work; }

  long increment() {
    ++work;
    return ++n;
  }

  static inline thread_local long work = 0;
  long n = 0;
};

TEST(WaitFreeRealtime, HasTheUsualMembers) {
  WaitFreeRealtime<std::map<std::string, int>> counts;
  EXPECT_EQ(counts.update([](auto& m, const std::string& word) { return ++m[word]; }, "one"), 1);
  EXPECT_EQ(counts.read([](const auto& m) { return m.at("one"); }), 1);
  EXPECT_THROW(counts.read([](const auto& m) { return m.at("two"); }), std::out_of_range);
  EXPECT_THROW(counts.update([](auto& m) { return ++m["two"], m.at("three"); }), std::out_of_range);
  EXPECT_EQ(counts.snapshot().size(), 2U);
  EXPECT_EQ(counts.stats().operations, 5U);
  EXPECT_EQ(counts.stats().updates, 2U);
}

TEST(WaitFreeRealtime, ALoneWriterNeedsTwoReplicasAndOneCopy) {
  WaitFreeRealtime<Watched> counter;
  for (long i = 1; i <= 5000; ++i) {
    counter.update(&Watched::increment);
    ASSERT_EQ(counter.read(&Watched::n), i);
  }
  EXPECT_EQ(counter.stats().replicas, 2U);
  EXPECT_EQ(counter.stats().copies, 1U);
}

TEST(WaitFreeRealtime, AThreadsFirstReadTakesSixStepsAndNoClock) {
  WaitFreeRealtime<Watched, test::SteppedMemory> counter;
  for (int i = 0; i < 100; ++i) counter.update(&Watched::increment);
  test::Stepper stepper([](std::size_t, const std::vector<std::size_t>&) { return 0U; });
  stepper.runs_out = [] { return true; };
  stepper.run(1, [&](std::size_t) {
    EXPECT_EQ(counter.read(&Watched::n), 100);
    EXPECT_EQ(Watched::work + test::SteppedMemory::clock_readings, 0);
  });
  EXPECT_EQ(stepper.steps(0), 6);
}

TEST(WaitFreeRealtime, TheLastReaderOfAnOldCopyDoesNotDestroyIt) {
  WaitFreeRealtime<Watched> counter({}, {}, test::tiny_log());
  {
    const Frozen reader([&] {
      EXPECT_EQ(counter.read([](const Watched& old) { return Frozen::here(), old.n; }), 0);
      EXPECT_EQ(Watched::work, 0);
    });
    for (int i = 0; i < 1000; ++i) counter.update(&Watched::increment);
  }
  EXPECT_EQ(counter.stats().replicas, 3U);
  for (int i = 0; i < 100; ++i) counter.update(&Watched::increment);
  EXPECT_EQ(counter.stats().replicas, 2U);
}

TEST(WaitFreeRealtime, AReaderThatStallsBrieflyCostsNoSecondCopy) {
  WaitFreeRealtime<Watched> counter({}, {}, {.min_entries = 1024});
  for (int round = 0; round < 20; ++round) {
    const Frozen reader([&] { counter.read([](const Watched&) { Frozen::here(); }); });
    for (int i = 0; i < 5; ++i) counter.update(&Watched::increment);
  }
  EXPECT_EQ(counter.read(&Watched::n), 100);
  EXPECT_EQ(counter.stats().copies, 2U);
}

TEST(WaitFreeRealtime, StalledReadersAndWritersHoldBackBoundedMemory) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    WaitFreeRealtime<long> counter(0, {.max_threads = 2}, tuning);
    const auto increment = [](long& n) { return Frozen::here(), ++n; };
    std::list<Frozen> stalled;
    stalled.emplace_back([&] { EXPECT_EQ(counter.update(increment), 1); });
    EXPECT_EQ(counter.read([](long n) { return n; }), 0);
    for (int reader = 0; reader < 5; ++reader) {
      stalled.emplace_back([&] { counter.read([](long) { Frozen::here(); }); });
      for (int i = 0; i < 200; ++i) counter.update(increment);
    }
    const Stats early = counter.stats();
    for (int i = 0; i < 5000; ++i) counter.update(increment);
    EXPECT_EQ(counter.snapshot(), 6001);
    EXPECT_LE(counter.stats().bytes, early.bytes);
    EXPECT_LE(counter.stats().replicas, 5U + 3U);
  }
}

TEST(WaitFreeRealtime, AReadMayCallTheObjectButAnUpdateMayNotUpdateIt) {
  WaitFreeRealtime<long> counter;
  const auto increment = [](long& n) { return ++n; };
  EXPECT_EQ(counter.read([&](const long& n) { return counter.update(increment) - n; }), 1);
  EXPECT_THROW(counter.update(by_value([&](long&) { counter.update(increment); })), ReentrantCall);
  EXPECT_EQ(counter.snapshot(), 1);
}

TEST(WaitFreeRealtime, DetectsDivergence) {
  WaitFreeRealtime<int> number(0, {.detect_divergence = true});
  for (int i = 0; i < 200; ++i) number.update([](int& n) { ++n; });
  static int outside = 0;
  EXPECT_THROW(number.update([](int& n) { n = ++outside; }), Diverged);
  EXPECT_THROW((void)number.snapshot(), Diverged);
}

// Raises a signal before each atomic access of the thread, but not from the handler.
struct Interrupted : NativeMemory {
  template <class Value>
  struct Atomic : std::atomic<Value> {
    using Base = std::atomic<Value>;
    using Base::Base;

    Value load(std::memory_order order = std::memory_order_seq_cst) const {
      return interrupt(), Base::load(order);
    }
    void store(Value value, std::memory_order order = std::memory_order_seq_cst) {
      interrupt(), Base::store(value, order);
    }
    Value fetch_add(Value more, std::memory_order order = std::memory_order_seq_cst) {
      return interrupt(), Base::fetch_add(more, order);
    }
    bool compare_exchange_strong(Value& expected, Value desired) {
      return interrupt(), Base::compare_exchange_strong(expected, desired);
    }
  };

  static void interrupt() {
    if (!is_armed.exchange(false)) return;
    static_cast<void>(std::raise(SIGUSR1));
    is_armed = true;
  }

  static inline std::atomic<bool> is_armed{false};
};

struct Halves {
  long first = 0;
  long second = 0;
};

const WaitFreeRealtime<Halves, Interrupted>* watched = nullptr;
std::atomic<long> last_seen{0};
std::atomic<long> handled{0};
std::atomic<long> wrong{0};

extern "C" void read_in_handler(int /*signal*/) {
  const Halves seen = watched->read([](const Halves& halves) { return halves; });
  if (seen.first != seen.second || last_seen.exchange(seen.first) > seen.first) ++wrong;
  ++handled;
}

TEST(WaitFreeRealtime, ASignalHandlerMayReadAtEveryStepOfAnUpdate) {
  WaitFreeRealtime<Halves, Interrupted> halves({}, {}, test::tiny_log());
  watched = &halves;
  const auto before = std::signal(SIGUSR1, read_in_handler);
  Interrupted::is_armed = true;
  for (long i = 1; i <= 40; ++i) {
    halves.update([](Halves& both) {
      ++both.first;
      Interrupted::interrupt();
      ++both.second;
    });
    EXPECT_EQ(last_seen, i);
  }
  Interrupted::is_armed = false;
  static_cast<void>(std::signal(SIGUSR1, before));
  EXPECT_GT(handled, 1000);
  EXPECT_EQ(wrong, 0);
}

}  // namespace
}  // namespace waitless::wait_free_realtime_test
