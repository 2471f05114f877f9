// Claims of linearizability and progress about ordinary classes.

#include <gtest/gtest.h>

#include <atomic>
#include <mutex>

#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"
#include "waitless/universal/wait_free.h"

namespace waitless::instrumented_objects_test {
namespace {

struct Counter {
  int add() { return count++; }
  [[nodiscard]] int get() const { return count; }
  int count = 0;
};

auto counter() {
  return describe<Counter>(mutator("add", [](auto& object) { return object.add(); }),
                           observer("get", [](const auto& object) { return object.get(); }));
}

struct AtomicCounter {
  [[nodiscard]] int get() const { return count; }
  std::atomic<int> count = 0;
};

struct Torn : AtomicCounter {
  int add() { return (count = count + 1) - 1; }
};

struct Retrying : AtomicCounter {
  int add() {
    int seen = count;
    while (!count.compare_exchange_weak(seen, seen + 1)) continue;
    return seen;
  }
};

struct Locked : AtomicCounter {
  int add() {
    const std::scoped_lock lock(mutex);
    return (count = count + 1) - 1;
  }
  std::mutex mutex;
};

template <Storable Object>
std::string verdict_on(Progress progress) {
  const Report report =
      check(claims::linearizable<Object>(counter()).with(progress),
            {.max_scenarios = 8, .effort = 20'000, .step_bound = 200, .max_states = 100});
  return report.holds() ? "holds" : report.violated() + report.reason;
}

TEST(InstrumentedObject, GetsItsVerdictOnLinearizabilityAndProgress) {
  EXPECT_EQ(verdict_on<Torn>(Progress::none), "linearizability");
  EXPECT_EQ(verdict_on<Retrying>(Progress::lock_free), "holds");
  EXPECT_EQ(verdict_on<Retrying>(Progress::wait_free), "wait-freedom");
  EXPECT_EQ(verdict_on<Locked>(Progress::deadlock_free), "holds");
  EXPECT_EQ(verdict_on<Locked>(Progress::obstruction_free), "obstruction-freedom");
}

template <MemoryPolicy Memory>
struct TicketLock {
  void lock() {
    const int mine = next.fetch_add(1, std::memory_order_relaxed);
    while (serving.load(std::memory_order_acquire) != mine) Memory::yield();
  }
  void unlock() { serving.fetch_add(1, std::memory_order_release); }
  typename Memory::template Atomic<int> next{0};
  typename Memory::template Atomic<int> serving{0};
};

TEST(InstrumentedObject, ASpinLockIsSearchedExhaustivelyAsItIsThroughMemory) {
  const CheckOptions options = {.threads = 3, .calls = 1, .search = Search::exhaustive};
  const Report native = check(claims::mutual_exclusion<TicketLock<NativeMemory>>(), options);
  const Report simulated = check(claims::mutual_exclusion<TicketLock<SimulatedMemory>>(), options);
  EXPECT_TRUE(native.exhaustive && simulated.exhaustive) << native << simulated;
}

struct ThroughMemory {
  int add() { return whole.apply("add", &Counter::add); }
  [[nodiscard]] int get() const { return whole.inspect("get", &Counter::get); }
  SimulatedMemory::Indivisible<Counter> whole;
};

TEST(InstrumentedObject, MayStillUseSimulatedMemory) {
  EXPECT_EQ(verdict_on<ThroughMemory>(Progress::wait_free), "holds");
}

// Its bound on steps grows with the size of a segment, so `scripts/test deep-instrumented` has the
// much longer check of wait-freedom.
TEST(InstrumentedObject, WaitFreeHoldsAsUsersBuildIt) {
  const Report report =
      check(claims::linearizable<WaitFree<Counter>>(counter()),
            {.max_scenarios = 8, .effort = 20'000, .preemptions = 1, .crashes = 1});
  EXPECT_TRUE(report.holds()) << report;
}

}  // namespace
}  // namespace waitless::instrumented_objects_test
