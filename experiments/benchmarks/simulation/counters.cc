#include "waitless/experiments/benchmarks/simulation/counters.h"

#include "waitless/experiments/baselines/locks/anderson.h"
#include "waitless/experiments/baselines/locks/clh.h"
#include "waitless/experiments/baselines/locks/locked.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/proofs/internal/erasure.h"
#include "waitless/universal/lock_free.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/textbook_lock_free.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"
#include "waitless/universal/wait_free_realtime.h"

namespace waitless::internal::bench {
namespace {

template <Storable Object, Factory Make>
Definition counter_in(Make make) {
  Definition definition = define(Safety::program, make);
  const auto run = [](std::byte* bytes, [[maybe_unused]] Thread me) {
    const auto increment = [](long& count) { return ++count; };
    auto& object = erased_as<Object>(bytes);
    if constexpr (requires { object.update_as(me, increment); }) {
      return std::to_string(object.update_as(me, increment));
    } else {
      return std::to_string(object.update(increment));
    }
  };
  definition.menu.push_back({.method = "increment", .text = "increment", .run = run});
  return definition;
}

template <Storable Object>
Definition by_construction() {
  return counter_in<Object>([](std::size_t /*threads*/) { return Object(0); });
}

template <int microseconds>
Definition by_wait_free_with_max_wait() {
  using Object = WaitFree<long, TimedMemory>;
  return counter_in<Object>([](std::size_t /*threads*/) {
    return Object(0, {.max_wait = std::chrono::microseconds(microseconds)});
  });
}

template <Storable Object>
Definition by_textbook() {
  return counter_in<Object>(
      [](std::size_t threads) { return Object(0, {.max_threads = threads}, Replay::from_cursor); });
}

template <template <class> class Lock>
Definition by_lock() {
  using Object = baselines::Locked<long, Lock, TimedMemory>;
  return counter_in<Object>([](std::size_t threads) { return Object(0, threads); });
}

}  // namespace

const std::map<std::string, Definition (*)()>& definitions() {
  static const std::map<std::string, Definition (*)()> all = {
      {"WaitFree", by_construction<WaitFree<long, TimedMemory>>},
      {"WaitFree/max_wait=0", by_wait_free_with_max_wait<0>},
      {"WaitFree/max_wait=2ms", by_wait_free_with_max_wait<2000>},
      {"LockFree", by_construction<LockFree<long, TimedMemory>>},
      {"WaitFreeRealtime", by_construction<WaitFreeRealtime<long, TimedMemory>>},
      {"WaitFreeByCopy", by_construction<WaitFreeByCopy<long, TimedMemory>>},
      {"LockFreeByCopy", by_construction<LockFreeByCopy<long, TimedMemory>>},
      {"TextbookWaitFree/cas", by_textbook<TextbookWaitFree<long, CasConsensus, TimedMemory>>},
      {"TextbookLockFree/cas", by_textbook<TextbookLockFree<long, CasConsensus, TimedMemory>>},
      {"lock/tas", by_lock<baselines::TasLock>},
      {"lock/ttas", by_lock<baselines::TtasLock>},
      {"lock/backoff", by_lock<baselines::BackoffLock>},
      {"lock/anderson", by_lock<baselines::AndersonLock>},
      {"lock/clh", by_lock<baselines::ClhLock>},
      {"lock/mcs", by_lock<baselines::McsLock>},
  };
  return all;
}

}  // namespace waitless::internal::bench
