// The workloads on which a baseline and its peers are timed. A subject has a baseline's interface.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PEERS_RACE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PEERS_RACE_H_

#include <benchmark/benchmark.h>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include "waitless/registers/memory.h"
#include "waitless/registers/thread.h"

namespace waitless::baselines::peers {

inline constexpr std::size_t max_threads = 2;
inline constexpr std::size_t heap_capacity = 2047;
inline constexpr std::uint64_t growing_calls = 200'000;  // Of each thread.

// Names are "ALGORITHM/LIBRARY", and each is compared with its "ALGORITHM/ours".
void add(const std::string& name, void (*body)(benchmark::State&));

// The same, for a race in which the subject grows, so that each must make the same calls.
void add_fixed(const std::string& name, void (*body)(benchmark::State&));

// As add(), for a peer that does the job by another algorithm. Its ratio is shown and has no
// target.
void add_for_reference(const std::string& name, void (*body)(benchmark::State&));

void add_ours();
void add_libcds();
void add_tbb();
void add_xenium();

// Thread 0 makes the subject before the timing begins, and destroys it after it has ended.
template <Storable Subject, std::invocable<Subject&> Fill,
          std::invocable<Subject&, Thread, std::uint64_t> Call>
void time(benchmark::State& state, Fill fill, Call call) {
  static std::unique_ptr<Subject> subject;
  const Thread me(static_cast<std::size_t>(state.thread_index()));
  if constexpr (requires { Subject::enter(); }) Subject::enter();
  if (me.index() == 0) {
    subject = std::make_unique<Subject>(max_threads);
    fill(*subject);
  }
  std::uint64_t random = me.index() + 1;
  for ([[maybe_unused]] const auto iteration : state) {
    random = random * 6364136223846793005U + 1442695040888963407U;
    benchmark::DoNotOptimize(call(*subject, me, random >> 32U));
  }
  state.SetItemsProcessed(state.iterations());
  if (me.index() == 0) subject.reset();
  if constexpr (requires { Subject::leave(); }) Subject::leave();
}

// Half full; a quarter of the calls insert, a quarter erase, and half look.
template <Storable Set, std::uint64_t keys>
void time_set(benchmark::State& state) {
  time<Set>(
      state,
      [](Set& set) {
        for (std::uint64_t key = 0; key < keys; key += 2) set.insert(Thread(0), key);
      },
      [](Set& set, Thread me, std::uint64_t random) {
        const std::uint64_t key = random / 4 % keys;
        if (random % 4 == 0) return set.insert(me, key);
        return random % 4 == 1 ? set.erase(me, key) : set.contains(me, key);
      });
}

// For a set that cannot erase concurrently. It starts empty; half of the calls insert, and half
// look.
template <Storable Set>
void time_growing_set(benchmark::State& state) {
  time<Set>(
      state, [](Set& /*set*/) {},
      [](Set& set, Thread me, std::uint64_t random) {
        const std::uint64_t key = random / 2 % growing_calls;
        return random % 2 == 0 ? set.insert(me, key) : set.contains(me, key);
      });
}

// An event queue of 1000 items. Each iteration takes the first, and adds one up to 2000 beyond it.
template <Storable Queue>
void time_priority_queue(benchmark::State& state) {
  time<Queue>(
      state,
      [](Queue& queue) {
        for (std::uint64_t item = 0; item < 1000; ++item) queue.add(Thread(0), item, item);
      },
      [](Queue& queue, Thread me, std::uint64_t random) {
        const std::uint64_t item = queue.remove_min(me).value_or(0) + random % 2000;
        queue.add(me, item, item);
        return item;
      });
}

// Each iteration adds a value and takes one, with 1000 waiting.
template <Storable Pool>
void time_pool(benchmark::State& state) {
  constexpr bool is_stack = requires { &Pool::pop; };
  const auto put = [](Pool& pool, Thread me, std::uint64_t value) {
    if constexpr (is_stack) {
      pool.push(me, value);
    } else {
      pool.enqueue(me, value);
    }
  };
  time<Pool>(
      state,
      [&](Pool& pool) {
        for (std::uint64_t value = 0; value < 1000; ++value) put(pool, Thread(0), value);
      },
      [&](Pool& pool, Thread me, std::uint64_t random) {
        put(pool, me, random);
        if constexpr (is_stack) {
          return pool.pop(me).value_or(0);
        } else {
          return pool.dequeue(me).value_or(0);
        }
      });
}

template <Storable Lock>
struct Counter {
  explicit Counter(std::size_t /*threads*/) {}

  Lock lock;
  std::uint64_t count = 0;
};

template <Storable Lock>
void time_lock(benchmark::State& state) {
  time<Counter<Lock>>(
      state, [](Counter<Lock>& /*counter*/) {},
      [](Counter<Lock>& counter, Thread /*me*/, std::uint64_t /*random*/) {
        const std::scoped_lock hold(counter.lock);
        return ++counter.count;
      });
}

inline constexpr std::uint64_t list_keys = 128;
inline constexpr std::uint64_t table_keys = 8192;

}  // namespace waitless::baselines::peers

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PEERS_RACE_H_
