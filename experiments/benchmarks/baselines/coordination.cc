// Locks, monitors, barriers, channels and the pool, against the standard library, oneTBB and
// libcds.

#include <barrier>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <numeric>
#include <optional>
#include <semaphore>
#include <vector>
#include "waitless/experiments/baselines/barriers/combining_tree.h"
#include "waitless/experiments/baselines/barriers/sense_reversing.h"
#include "waitless/experiments/baselines/barriers/static_tree.h"
#include "waitless/experiments/baselines/channels/buffered.h"
#include "waitless/experiments/baselines/locks/fair_readers_writers.h"
#include "waitless/experiments/baselines/locks/reentrant.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/monitors/bounded_queue.h"
#include "waitless/experiments/baselines/monitors/semaphore.h"
#include "waitless/experiments/baselines/stealing/stream.h"
#include "waitless/experiments/baselines/stealing/thread_pool.h"
#include "waitless/experiments/benchmarks/baselines/race.h"

#ifdef WAITLESS_HAS_LIBCDS
#include <cds/sync/spinlock.h>
#endif
#ifdef WAITLESS_HAS_TBB
#include <tbb/blocked_range.h>
#include <tbb/concurrent_queue.h>
#include <tbb/parallel_invoke.h>
#include <tbb/parallel_reduce.h>
#include <tbb/queuing_rw_mutex.h>
#include <tbb/task_arena.h>
#endif

namespace waitless::baselines::peers::coordination {
namespace {

using Word = std::uint64_t;

template <Storable Object>
struct Slot {
  explicit Slot(std::size_t /*threads*/) {}

  std::optional<Object> object;
  Word count = 0;
};

// Times call(slot, me, random) on an Object(args...).
template <Storable Object, std::invocable<Slot<Object>&, Thread, Word> Call, Storable... Args>
void time_on(benchmark::State& state, Call call, Args... args) {
  time<Slot<Object>>(state, [&](Slot<Object>& slot) { slot.object.emplace(args...); }, call);
}

// Each iteration takes the lock twice.
template <Storable Lock>
void time_reentrant(benchmark::State& state) {
  time_on<Lock>(state, [](Slot<Lock>& slot, Thread /*me*/, Word /*random*/) {
    const std::scoped_lock outer(*slot.object);
    const std::scoped_lock inner(*slot.object);
    return ++slot.count;
  });
}

// With a capacity of 1, so that two threads contend.
template <Storable Subject, Storable Capacity>
void time_semaphore(benchmark::State& state) {
  const auto pass = [](Slot<Subject>& slot, Thread /*me*/, Word /*random*/) {
    slot.object->acquire();
    const Word count = ++slot.count;
    slot.object->release();
    return count;
  };
  time_on<Subject>(state, pass, Capacity{1});
}

struct StandardBarrier {
  explicit StandardBarrier(std::size_t threads) : barrier(static_cast<std::ptrdiff_t>(threads)) {}

  void await(Thread /*me*/) { barrier.arrive_and_wait(); }

  std::barrier<> barrier;
};

// A barrier for one thread has nothing to do, so only two are timed.
template <Storable Barrier>
void add_barrier(const char* name) {
  const auto body = [](benchmark::State& state) {
    const auto pass = [](Slot<Barrier>& slot, Thread me, Word random) {
      slot.object->await(me);
      return random;
    };
    time_on<Barrier>(state, pass, std::size_t{2});
  };
  benchmark::RegisterBenchmark(name, body)->Threads(2)->UseRealTime();
}

#ifdef WAITLESS_HAS_TBB

// One call in four writes.
void time_our_readers_writers(benchmark::State& state) {
  using Lock = FairReadersWritersLock<>;
  time_on<Lock>(state, [](Slot<Lock>& slot, Thread /*me*/, Word random) {
    if (random % 4 == 0) {
      const std::scoped_lock hold(*slot.object);
      return ++slot.count;
    }
    slot.object->lock_shared();
    const Word count = slot.count;
    slot.object->unlock_shared();
    return count;
  });
}

void time_tbb_readers_writers(benchmark::State& state) {
  using Lock = tbb::queuing_rw_mutex;
  time_on<Lock>(state, [](Slot<Lock>& slot, Thread /*me*/, Word random) {
    const Lock::scoped_lock hold(*slot.object, /*write=*/random % 4 == 0);
    return random % 4 == 0 ? ++slot.count : slot.count;
  });
}

struct Channel : BufferedChannel<Word> {
  using BufferedChannel::BufferedChannel;

  void enqueue(Word value) { send(value); }
  Word dequeue() { return *receive(); }
};

struct TbbQueue {
  explicit TbbQueue(std::size_t capacity) {
    queue.set_capacity(static_cast<std::ptrdiff_t>(capacity));
  }

  void enqueue(Word value) { queue.push(value); }
  Word dequeue() {
    Word value = 0;
    queue.pop(value);
    return value;
  }

  tbb::concurrent_bounded_queue<Word> queue;
};

// Of two threads, one enqueues and the other dequeues. One thread does both.
template <Storable Queue>
void time_handover(benchmark::State& state) {
  const auto pass = [alone = state.threads() == 1](Slot<Queue>& slot, Thread me, Word random) {
    if (me.index() == 0) slot.object->enqueue(random);
    return alone || me.index() == 1 ? slot.object->dequeue() : random;
  };
  time_on<Queue>(state, pass, std::size_t{1024});
}

// Every call but the leaves forks, so this times little else.
Word our_fibonacci(Worker<>& worker, Word n) {
  if (n < 2) return n;
  Word left = 0;
  Word right = 0;
  worker.fork_join([&](Worker<>& own) { left = our_fibonacci(own, n - 1); },
                   [&](Worker<>& own) { right = our_fibonacci(own, n - 2); });
  return left + right;
}

Word tbb_fibonacci(Word n) {
  if (n < 2) return n;
  Word left = 0;
  Word right = 0;
  tbb::parallel_invoke([&] { left = tbb_fibonacci(n - 1); }, [&] { right = tbb_fibonacci(n - 2); });
  return left + right;
}

constexpr Word depth = 20;
constexpr std::int64_t forks = 10'945;  // At that depth.
constexpr std::size_t elements = 100'000;

const std::vector<Word>& numbers() {
  static const std::vector<Word> all = [] {
    std::vector<Word> each(elements);
    std::iota(each.begin(), each.end(), 0);
    return each;
  }();
  return all;
}

constexpr auto is_kept = [](Word number) { return number % 3 != 0; };
constexpr auto squared = [](Word number) { return number * number; };

Word our_sum(ThreadPool& pool) {
  return stream(pool, numbers()).filter(is_kept).map(squared).reduce(0, std::plus<>());
}

Word tbb_sum() {
  using Range = tbb::blocked_range<const Word*>;
  const auto add = [](const Range& range, Word sum) {
    for (const Word number : range) {
      if (is_kept(number)) sum += squared(number);
    }
    return sum;
  };
  return tbb::parallel_reduce(Range(numbers().data(), numbers().data() + elements), Word{0}, add,
                              std::plus<>());
}

// One caller hands computations of that many items to a pool of two threads, itself among them.
template <Storable Pool, std::invocable<Pool&> Compute>
void add_pool(const char* name, std::int64_t items, Compute compute) {
  benchmark::RegisterBenchmark(name, [=](benchmark::State& state) {
    Pool pool(2);
    for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(compute(pool));
    state.SetItemsProcessed(state.iterations() * items);
  })->UseRealTime();
}

void add_against_tbb() {
  using Arena = tbb::task_arena;
  add("fair-readers-writers/ours", time_our_readers_writers);
  add("fair-readers-writers/tbb", time_tbb_readers_writers);
  add("bounded-queue/ours", time_handover<BoundedQueue<Word>>);
  add("bounded-queue/tbb", time_handover<TbbQueue>);
  add("buffered-channel/ours", time_handover<Channel>);
  add("buffered-channel/tbb", time_handover<TbbQueue>);
  add_pool<ThreadPool>("fork-join-pool-of-2/ours", forks, [](ThreadPool& pool) {
    return pool.run([](Worker<>& worker) { return our_fibonacci(worker, depth); });
  });
  add_pool<Arena>("fork-join-pool-of-2/tbb", forks,
                  [](Arena& arena) { return arena.execute([] { return tbb_fibonacci(depth); }); });
  add_pool<ThreadPool>("stream-pool-of-2/ours", elements, our_sum);
  add_pool<Arena>("stream-pool-of-2/tbb", elements,
                  [](Arena& arena) { return arena.execute([] { return tbb_sum(); }); });
}

#endif  // WAITLESS_HAS_TBB

[[maybe_unused]] const bool added = [] {
  add("reentrant/ours", time_reentrant<ReentrantLock<>>);
  add("reentrant/std", time_reentrant<std::recursive_mutex>);
  add("semaphore/ours", time_semaphore<Semaphore<>, std::size_t>);
  add("semaphore/std", time_semaphore<std::counting_semaphore<>, std::ptrdiff_t>);
  add_barrier<SenseReversingBarrier<>>("sense-barrier/ours");
  add_barrier<StandardBarrier>("sense-barrier/std");
  add_barrier<CombiningTreeBarrier<>>("combining-barrier/ours");
  add_barrier<StandardBarrier>("combining-barrier/std");
  add_barrier<StaticTreeBarrier<>>("static-barrier/ours");
  add_barrier<StandardBarrier>("static-barrier/std");
#ifdef WAITLESS_HAS_LIBCDS
  add("reentrant-spin/ours", time_reentrant<Reentrant<BackoffLock<>>>);
  add("reentrant-spin/libcds", time_reentrant<cds::sync::reentrant_spin>);
#endif
#ifdef WAITLESS_HAS_TBB
  add_against_tbb();
#endif
  return true;
}();

}  // namespace
}  // namespace waitless::baselines::peers::coordination
