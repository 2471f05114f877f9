#include "waitless/experiments/lab/internal/deadline.h"

#include <gtest/gtest.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <thread>

#include "waitless/experiments/lab/internal/heap_calls.h"
#include "waitless/experiments/lab/internal/load.h"
#include "waitless/experiments/lab/internal/system_calls.h"
#include "waitless/experiments/lab/testing/counter.h"

namespace waitless::deadline_test {
namespace {

using namespace internal::bench;
using namespace internal::bench::test;

[[gnu::noinline]] void allocate_and_free() {
  const auto byte = std::make_unique<char>();
  asm volatile("" : : "r"(byte.get()) : "memory");
}

// Its reads touch nothing shared. Its updates do all that a read must not be charged for.
struct Quiet {
  explicit Quiet(const Setup& setup) : state(setup.workload.initial) {}
  Value update(Thread /*me*/, Increment increment) {
    const std::scoped_lock lock(mutex);
    allocate_and_free();
    syscall(SYS_getppid);
    return (state.*increment)();
  }
  static Value read(Thread /*me*/, Get /*get*/) { return 0; }
  [[nodiscard]] Value digest() const { return state.digest(); }

  std::mutex mutex;
  State state;
};

// Every other read, from the first, copies the object, runs 3 updates on the copy, and makes 2 heap
// calls and 4 system calls.
struct Wasteful : Quiet {
  explicit Wasteful(const Setup& setup) : Quiet(setup), initial(&setup.workload.initial) {}
  Value read(Thread /*me*/, Get /*get*/) {
    if (reads++ % 2 != 0) return 0;
    State copy = *initial;
    for (int run = 0; run < 3; ++run) (copy.*on_state<&Count::increment>)();
    allocate_and_free();
    for (int call = 0; call < 4; ++call) syscall(SYS_getppid);
    return 0;
  }

  const State* initial;
  int reads = 0;
};

// Only its 6th read makes a system call.
struct RarelyTraps : Quiet {
  using Quiet::Quiet;
  Value read(Thread /*me*/, Get /*get*/) {
    if (++reads == 6) syscall(SYS_getppid);
    return 0;
  }

  int reads = 0;
};

struct Fails : Quiet {
  using Quiet::Quiet;
  static Value read(Thread /*me*/, Get /*get*/) { throw std::length_error("full"); }
};

bool system_calls_can_be_counted() { return SystemCallCounter().works(); }

// A machine may be too busy for the calls to be made in the time that they are given.
lab::Deadline run(const Subject& subject, const Sleeper& sleeper) {
  lab::Deadline found;
  EXPECT_TRUE(eventually([&](const Timing& timing) {
    found = run_deadline(subject, counter(), {.workload = "", .work_ns = 1000}, timing.warm_up,
                         sleeper);
    return found.calls == sleeper.timed_wake_ups() * sleeper.burst && found.writer_throughput > 0;
  }));
  return found;
}

TEST(Deadline, ChargesTheSleeperNothingOfTheWriters) {
  const lab::Deadline found = run(subject_of<Quiet>(), {.burst = 2, .wake_ups = 6});
  EXPECT_EQ(found.heap_calls_per_call, 0);
  EXPECT_EQ(found.copies_per_call, 0);
  EXPECT_EQ(found.replays_per_call, 0);
  EXPECT_EQ(found.copying_share, 0);
  EXPECT_EQ(found.system_calls_per_call,
            system_calls_can_be_counted() ? lab::Figure(0) : std::nullopt);
  EXPECT_LE(found.p50_ns, found.p90_ns);
  EXPECT_LE(found.p90_ns, found.p99_ns);
  EXPECT_LE(found.p99_ns, found.max_ns);
}

TEST(Deadline, CountsWhatHappensInsideACall) {
  // There are 3 untimed calls and 12 timed ones.
  const lab::Deadline found = run(subject_of<Wasteful>(), {.wake_ups = 12});
  EXPECT_EQ(found.first_heap_calls, 2);
  EXPECT_EQ(found.first_copies, 1);
  EXPECT_EQ(found.first_replays, 3);
  EXPECT_EQ(found.heap_calls_per_call, 1);
  EXPECT_EQ(found.copies_per_call, 0.5);
  EXPECT_EQ(found.replays_per_call, 1.5);
  EXPECT_EQ(found.copying_share, 0.5);
  if (!system_calls_can_be_counted()) return;
  EXPECT_EQ(found.first_system_calls, 4);
  EXPECT_EQ(found.system_calls_per_call, 2);
}

TEST(Deadline, AnUpdatesOwnRunIsNoReplay) {
  const lab::Deadline found = run(subject_of<Quiet>(), {.updates = true, .wake_ups = 3});
  EXPECT_EQ(found.call, "update");
  EXPECT_EQ(found.replays_per_call, 0);
  EXPECT_EQ(found.heap_calls_per_call, 2);
}

TEST(Deadline, WatchesTimedCallsOnlyIfNoSystemCallIsPromised) {
  if (!system_calls_can_be_counted()) GTEST_SKIP() << "there is no syscall user dispatch here";
  Subject subject = subject_of<RarelyTraps>();
  EXPECT_EQ(run(subject, {.wake_ups = 6}).system_calls_per_call, 0);
  subject.realtime_reads = true;
  EXPECT_GT(run(subject, {.wake_ups = 6}).system_calls_per_call, 0);
}

TEST(Deadline, AnExceptionFailsTheSubject) {
  EXPECT_TRUE(eventually([](const Timing& timing) {
    Session session = counter_session(timing);
    session.add_deadline({}, {.wake_ups = 1}, {subject_of<Fails>()});
    session.trials().front().run();
    const lab::Deadline found = session.report().deadlines.at(0);
    return found.error == "full" && !found.p90_ns;
  }));
}

TEST(HeapCallCounter, SeesTheCLibrarysCallsTooAndOnlyWhileItExists) {
  const auto calls_made = [] {
    const volatile std::uint64_t& seen = counts.heap_calls;
    const std::uint64_t before = seen;
    auto* volatile block = std::aligned_alloc(64, 64);
    std::free(block);
    allocate_and_free();
    return seen - before;
  };
  {
    const HeapCallCounter counter;
    EXPECT_TRUE(counter.works());
    EXPECT_EQ(calls_made(), 4U);
  }
  EXPECT_EQ(calls_made(), 0U);
}

TEST(SystemCallCounter, LeavesResultsErrorsAndNewThreadsAlone) {
  const SystemCallCounter counter;
  if (!counter.works()) GTEST_SKIP() << "there is no syscall user dispatch here";
  counts = {};
  SystemCallCounter::turn(true);
  const pid_t process = getpid();
  const int closed = close(-1);
  const int error = errno;
  SystemCallCounter::turn(false);
  EXPECT_EQ(process, getpid());
  EXPECT_EQ(closed, -1);
  EXPECT_EQ(error, EBADF);
  EXPECT_EQ(counts.system_calls, 2U);

  bool ran = false;
  SystemCallCounter::turn(true);
  std::thread([&] { ran = true; }).join();
  SystemCallCounter::turn(false);
  EXPECT_TRUE(ran);
  EXPECT_GT(counts.system_calls, 2U);
}

TEST(Load, OthersHaveWhatIsNeitherIdleNorOurs) {
  std::istringstream stat(
      "cpu  9 9 9 900 90 0\ncpu0 1 2 3 100 10 0\ncpu1 1 2 3 200 20 0\ncpu10 1 2 3 400 40 0\nintr "
      "5");
  EXPECT_EQ(idle_ticks(stat, {1, 10}), 660);
  const LoadSample before = {.wall = 5, .own = 1, .idle = 50, .cores = 2};
  const auto warning = [&](double own, double idle) {
    return busy_warning(others_share(before, {.wall = 15, .own = own, .idle = idle, .cores = 2}));
  };
  EXPECT_EQ(warning(11, 59), std::nullopt);
  EXPECT_NE(warning(11, 50).value_or("").find("took 50 %"), std::string::npos);
  EXPECT_EQ(warning(11, 0), std::nullopt);
}

}  // namespace
}  // namespace waitless::deadline_test
