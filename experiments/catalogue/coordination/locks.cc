// Hierarchical, reentrant and fair locks, and the semaphore.

#include <atomic>
#include <cstddef>
#include "waitless/experiments/baselines/locks/cohort.h"
#include "waitless/experiments/baselines/locks/fair_readers_writers.h"
#include "waitless/experiments/baselines/locks/fast_path.h"
#include "waitless/experiments/baselines/locks/hierarchical_backoff.h"
#include "waitless/experiments/baselines/locks/reentrant.h"
#include "waitless/experiments/baselines/monitors/semaphore.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/coordination/program.h"

namespace waitless::catalogue::coordination::locks {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

template <Storable Lock>
Claim exclusive() {
  return claims::mutual_exclusion<Lock>().with(Lock::progress);
}

template <Storable Lock>
Claim fair() {
  return exclusive<Lock>().with(Progress::starvation_free);
}

// The critical section comes after an inner unlock(), which must not let go.
struct TakenTwice : ReentrantLock<Sim> {
  void lock() {
    Reentrant::lock();
    Reentrant::lock();
    Reentrant::unlock();
  }
};

// Thread 0 keeps the lock until thread 1's try_lock() has returned.
Claim gives_up_in_time(Fault fault) {
  struct State {
    FastPathLock<Sim> lock;
    Sim::Atomic<int> stage{0};
  };
  const auto hold = [](State& state, Thread /*me*/) {
    state.lock.lock();
    state.stage.store(1);
    while (state.stage.load() != 2) Sim::spin_hint();
    state.lock.unlock();
  };
  const auto attempt = [](State& state, Thread /*me*/) {
    while (state.stage.load() != 1) Sim::spin_hint();
    require(!state.lock.try_lock(), "mutual exclusion", "try_lock() takes a lock that is held.");
    state.stage.store(2);
  };
  return roles<State>("try_lock() fails while the lock is held",
                      [fault](std::size_t) { return State{FastPathLock<Sim>(fault)}; },
                      {{"hold the lock", hold}, {"try_lock()", attempt}});
}

// Three threads pass through a semaphore, and at most two may be inside.
Claim admits_two(std::size_t capacity) {
  struct State {
    Semaphore<Sim> semaphore;
    Sim::Atomic<int> inside{0};
  };
  const auto pass = [](State& state, Thread /*me*/) {
    state.semaphore.acquire();
    require(state.inside.fetch_add(1, std::memory_order_relaxed) < 2, "capacity",
            "Three threads are inside at once.");
    state.inside.fetch_sub(1, std::memory_order_relaxed);
    state.semaphore.release();
  };
  return roles<State>("at most two threads are inside at once",
                      [capacity](std::size_t) { return State{Semaphore<Sim>(capacity)}; },
                      {3, {"acquire(), release()", pass}});
}

struct BinarySemaphore : Semaphore<Sim> {
  BinarySemaphore() : Semaphore(1) {}

  void lock() { acquire(); }
  void unlock() { release(); }
};

const CheckOptions one_call{.calls = 1};

const Shelf shelf({
    {.name = "lock/hierarchical-backoff",
     .about = "A back-off lock that favours its holder's cluster (book 7.7.1)",
     .claim = exclusive<HierarchicalBackoffLock<Sim>>},
    {.name = "lock/cohort",
     .about = "The cohort lock, with two threads in one cluster and one in another (book 7.7.3)",
     .claim = exclusive<CohortLock<Sim>>,
     .options = {.threads = 3, .effort = 0, .max_states = 0}},
    {.name = "lock/fast-path",
     .about = "The composite lock with a fast path (book 7.9)",
     .claim = exclusive<FastPathLock<Sim>>,
     .options = {.effort = 0, .max_states = 0}},
    {.name = "lock/fast-path-timeout",
     .about = "try_lock() of lock/fast-path returns while another thread holds the fast path",
     .claim = [] { return gives_up_in_time(Fault::none); }},
    {.name = "lock/reentrant",
     .about = "A lock that its holder may take again, taken twice in each call (book 8.4)",
     .claim = exclusive<TakenTwice>},
    {.name = "lock/fair-readers-writers",
     .about = "A readers-writers lock that serves callers in order (after book 8.3.2)",
     .claim = exclusive<FairReadersWritersLock<Sim>>,
     .options = {.max_states = 0}},
    {.name = "monitor/semaphore",
     .about = "A semaphore of capacity 2 lets at most two of three threads in (book 8.5)",
     .claim = [] { return admits_two(2); }},
    {.name = "monitor/semaphore-binary",
     .about = "A semaphore of capacity 1 is a lock (book 8.5)",
     .claim = exclusive<BinarySemaphore>},
    {.name = "broken/semaphore-too-wide",
     .about = "A semaphore of capacity 3, held to two threads; the fix is a capacity of 2",
     .claim = [] { return admits_two(3); },
     .options = {.effort = 0},
     .expected = "capacity"},
    {.name = "broken/fast-path-ignores-timeout",
     .about = "Book figure 7.31 waits for the fast path with no timeout; the fix is to give up",
     .claim = [] { return gives_up_in_time(Fault::ignores_timeout); },
     .expected = "deadlock-freedom"},
    {.name = "broken/hierarchical-backoff-claimed-fair",
     .about = "lock/hierarchical-backoff, held to starvation-freedom; the fix is a queue",
     .claim = fair<HierarchicalBackoffLock<Sim>>,
     .options = one_call,
     .expected = "starvation-freedom"},
    {.name = "broken/cohort-claimed-fair",
     .about = "lock/cohort, held to starvation-freedom; the fix is a fair global lock",
     .claim = fair<CohortLock<Sim>>,
     .options = one_call,
     .expected = "starvation-freedom"},
    {.name = "broken/fast-path-claimed-fair",
     .about = "lock/fast-path, held to starvation-freedom; the fix is a node for each thread",
     .claim = fair<FastPathLock<Sim>>,
     .options = {.calls = 1, .effort = 0, .max_states = 0},
     .expected = "starvation-freedom"},
    {.name = "broken/reentrant-claimed-fair",
     .about = "lock/reentrant, held to starvation-freedom; the fix is a fair inner lock",
     .claim = fair<TakenTwice>,
     .options = one_call,
     .expected = "starvation-freedom"},
});

}  // namespace
}  // namespace waitless::catalogue::coordination::locks
