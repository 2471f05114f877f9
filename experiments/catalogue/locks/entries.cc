// The classic locks.

#include <cstddef>
#include "waitless/experiments/baselines/locks/anderson.h"
#include "waitless/experiments/baselines/locks/bakery.h"
#include "waitless/experiments/baselines/locks/clh.h"
#include "waitless/experiments/baselines/locks/composite.h"
#include "waitless/experiments/baselines/locks/filter.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/baselines/locks/peterson.h"
#include "waitless/experiments/baselines/locks/readers_writers.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/locks/timeout.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::locks {
namespace {

using namespace baselines;

template <template <class> class Lock, Progress progress = Lock<SimulatedMemory>::progress>
Claim exclusive() {
  return claims::mutual_exclusion<Lock<SimulatedMemory>>().with(progress);
}

Claim peterson(Fault fault) {
  using Lock = PetersonLock<SimulatedMemory>;
  return claims::mutual_exclusion([fault](std::size_t threads) { return Lock(threads, fault); })
      .with(Lock::progress);
}

Claim composite(Fault fault) {
  using Lock = CompositeLock<SimulatedMemory>;
  return claims::mutual_exclusion([fault](std::size_t /*threads*/) { return Lock(fault); })
      .with(Lock::progress);
}

constexpr Progress fair = Progress::starvation_free;

const Shelf shelf({
    {.name = "lock/peterson",
     .about = "Peterson's lock for two threads (book 2.3.3)",
     .claim = [] { return peterson(Fault::none); }},
    {.name = "lock/filter", .about = "The filter lock (book 2.5)", .claim = exclusive<FilterLock>},
    {.name = "lock/bakery", .about = "Lamport's bakery (book 2.7)", .claim = exclusive<BakeryLock>},
    {.name = "lock/tas", .about = "Test-and-set (book 7.3)", .claim = exclusive<TasLock>},
    {.name = "lock/ttas",
     .about = "Test-and-test-and-set (book 7.3)",
     .claim = exclusive<TtasLock>},
    {.name = "lock/backoff",
     .about = "Test-and-test-and-set with exponential back-off (book 7.4)",
     .claim = exclusive<BackoffLock>},
    {.name = "lock/anderson",
     .about = "Anderson's array lock (book 7.5.1)",
     .claim = exclusive<AndersonLock>},
    {.name = "lock/clh", .about = "The CLH queue lock (book 7.5.2)", .claim = exclusive<ClhLock>},
    {.name = "lock/mcs", .about = "The MCS queue lock (book 7.5.3)", .claim = exclusive<McsLock>},
    {.name = "lock/timeout",
     .about = "A queue lock with timeouts (book 7.6)",
     .claim = exclusive<TimeoutLock>},
    {.name = "lock/composite",
     .about = "The composite lock (book 7.8)",
     .claim = [] { return composite(Fault::none); },
     .options = {.effort = 0}},
    {.name = "lock/readers-writers",
     .about = "A readers-writers lock that shuts out readers for a writer (book 8.3.2)",
     .claim = exclusive<ReadersWritersLock>},
    {.name = "broken/peterson-release-acquire",
     .about = "Peterson's lock with weak orders (book 7.1); the fix is sequential consistency",
     .claim = [] { return peterson(Fault::weak_orders); },
     .expected = "mutual exclusion"},
    {.name = "broken/tas-claimed-fair",
     .about = "lock/tas, held to starvation-freedom; the fix is a queue",
     .claim = exclusive<TasLock, fair>,
     .expected = "starvation-freedom"},
    {.name = "broken/ttas-claimed-fair",
     .about = "lock/ttas, held to starvation-freedom; the fix is a queue",
     .claim = exclusive<TtasLock, fair>,
     .expected = "starvation-freedom"},
    {.name = "broken/backoff-claimed-fair",
     .about = "lock/backoff, held to starvation-freedom; the fix is a queue",
     .claim = exclusive<BackoffLock, fair>,
     .expected = "starvation-freedom"},
    {.name = "broken/readers-writers-claimed-fair",
     .about = "lock/readers-writers, held to starvation-freedom; the fix is a queue",
     .claim = exclusive<ReadersWritersLock, fair>,
     .expected = "starvation-freedom"},
    {.name = "broken/composite-claimed-fair",
     .about = "lock/composite, held to starvation-freedom; the fix is a node for each thread",
     .claim = [] { return composite(Fault::none).with(fair); },
     .options = {.calls = 1},
     .expected = "starvation-freedom"},
    {.name = "broken/composite-one-node",
     .about =
         "Book figure 7.27 waits for one node, which nobody may ever free; the fix is to try each",
     .claim = [] { return composite(Fault::one_node_only); },
     .options = {.scenarios = {{.threads = {{"lock()", "lock()"}, {"try_lock()"}}}}},
     .expected = "deadlock-freedom"},
});

}  // namespace
}  // namespace waitless::catalogue::locks
