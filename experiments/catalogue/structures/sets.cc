// The sets that a specialist would write, and those made by transactions.

#include <cstddef>
#include "waitless/experiments/baselines/descriptions.h"
#include "waitless/experiments/baselines/reclamation/hazard_pointers.h"
#include "waitless/experiments/baselines/sets/coarse_list.h"
#include "waitless/experiments/baselines/sets/fine_list.h"
#include "waitless/experiments/baselines/sets/lazy_list.h"
#include "waitless/experiments/baselines/sets/lock_free_list.h"
#include "waitless/experiments/baselines/sets/lock_free_skiplist.h"
#include "waitless/experiments/baselines/sets/optimistic_list.h"
#include "waitless/experiments/baselines/sets/split_ordered.h"
#include "waitless/experiments/baselines/sets/striped_hash.h"
#include "waitless/experiments/baselines/stm/orec.h"
#include "waitless/experiments/baselines/stm/transactional_set.h"
#include "waitless/experiments/baselines/stm/value_based.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::sets {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

template <Storable Set>
Claim of_two_keys() {
  return claims::linearizable<Set>(set_calls({1, 2})).with(Set::progress);
}

// Two of the keys share a bucket, until the table grows.
template <Storable Set>
Claim of_three_keys() {
  return claims::linearizable<Set>(set_calls({1, 2, 3})).with(Set::progress);
}

template <Storable Set>
Claim with_fault(Fault fault) {
  return claims::linearizable([fault](std::size_t threads) { return Set(threads, fault); },
                              set_calls({1, 2}))
      .with(Set::progress);
}

template <template <class> class Stm>
Claim transactional(Fault fault) {
  using Set = TransactionalSet<unsigned, Stm, Sim>;
  return claims::linearizable([fault](std::size_t threads) { return Set(threads, 2, fault); },
                              set_calls({1, 2, 3}))
      .with(Set::progress);
}

template <template <class> class Policy, Fault fault = Fault::none>
Claim list() {
  return with_fault<LockFreeList<unsigned, Policy, Sim>>(fault);
}

template <template <class> class Policy, Fault fault = Fault::none>
Claim skiplist() {
  return with_fault<LockFreeSkiplist<unsigned, Policy, Sim>>(fault);
}

const CheckOptions bounds{.effort = 100'000, .max_states = 500};

const Shelf shelf({
    {.name = "set/coarse-list",
     .about = "A sorted list under one lock (book 9.4)",
     .claim = of_two_keys<CoarseList<unsigned, Sim>>,
     .options = bounds},
    {.name = "set/fine-list",
     .about = "Hand-over-hand locking (book 9.5)",
     .claim = of_two_keys<FineList<unsigned, Sim>>,
     .options = bounds},
    {.name = "set/optimistic-list",
     .about = "Search, lock, and search again (book 9.6), with epochs",
     .claim = of_two_keys<OptimisticList<unsigned, Sim>>,
     .options = bounds},
    {.name = "set/lazy-list",
     .about = "The lazy list (book 9.7), with epochs",
     .claim = of_two_keys<LazyList<unsigned, Epochs, Sim>>,
     .options = bounds},
    {.name = "set/lazy-list-hazards",
     .about = "The lazy list (book 9.7), with hazard pointers",
     .claim = of_two_keys<LazyList<unsigned, HazardPointers, Sim>>,
     .options = bounds},
    {.name = "set/lock-free-list",
     .about = "The list of Harris and Michael (book 9.8), with epochs",
     .claim = list<Epochs>,
     .options = bounds},
    {.name = "set/lock-free-list-hazards",
     .about = "The list of Harris and Michael (book 9.8), with hazard pointers",
     .claim = list<HazardPointers>,
     .options = bounds},
    {.name = "set/striped-hash",
     .about = "A growing hash set with striped locks (book 13.2.2)",
     .claim = of_three_keys<StripedHash<unsigned, Sim>>,
     .options = bounds},
    {.name = "set/split-ordered",
     .about = "The split-ordered hash set (book 13.3), with epochs",
     .claim = of_three_keys<SplitOrdered<unsigned, Epochs, Sim>>,
     .options = bounds},
    {.name = "set/lock-free-skiplist",
     .about = "The lock-free skip list (book 14.4), with epochs",
     .claim = skiplist<Epochs>,
     .options = bounds},
    {.name = "set/lock-free-skiplist-hazards",
     .about = "The lock-free skip list (book 14.4), with hazard pointers",
     .claim = skiplist<HazardPointers>,
     .options = bounds},
    {.name = "stm/orec",
     .about = "A hash set in transactions with ownership records (book 20.6.1)",
     .claim = [] { return transactional<OrecStm>(Fault::none); },
     .options = bounds},
    {.name = "stm/value-based",
     .about = "A hash set in transactions that validate by value (book 20.6.2)",
     .claim = [] { return transactional<ValueBasedStm>(Fault::none); },
     .options = bounds},
    {.name = "broken/list-add-leaks",
     .about = "Book figure 19.5 drops its node when a CAS fails; the fix is to use it again",
     .claim = list<HazardPointers, Fault::node_not_freed>,
     .options = bounds,
     .expected = "leak"},
    {.name = "broken/list-remove-goes-on",
     .about = "Book figure 19.5 loops after a removal; the fix is to return true",
     .claim = list<HazardPointers, Fault::missing_return>,
     .options = bounds,
     .expected = "linearizability"},
    {.name = "broken/epochs-free-twice",
     .about = "Book figure 19.8 keeps freed nodes on its list; the fix is to clear it",
     .claim = list<Epochs, Fault::list_not_cleared>,
     .options = bounds,
     .expected = "double free"},
    {.name = "broken/skiplist-stale-successor",
     .about = "Book figure 14.11 links a node that points to its old successor; the fix is to "
              "point it to the new one first",
     .claim = skiplist<Epochs, Fault::stale_successor>,
     .options = {.scenarios = {{.before = {"insert(2)"},
                                .threads = {{"insert(1)"}, {"erase(2)"}},
                                .after = {"contains(2)"}}}},
     .expected = "use after free"},
    {.name = "broken/skiplist-contains-waits",
     .about = "Book figure 14.14 reads the same link until a marked node goes; the fix is to step "
              "over the node",
     .claim = skiplist<Epochs, Fault::waits_for_unlink>,
     .options = bounds,
     .expected = "lock-freedom"},
    {.name = "broken/skiplist-null-curr",
     .about =
         "Book figure 14.14 starts each level from curr, which is null at first; the fix is to "
         "start from pred",
     .claim = skiplist<Epochs, Fault::null_curr>,
     .options = bounds,
     .expected = "exception"},
    {.name = "broken/stm-odd-version",
     .about =
         "Book figure 20.12 stores an odd time, which reads as a lock; the fix is to double it",
     .claim = [] { return transactional<OrecStm>(Fault::unshifted_version); },
     .options = bounds,
     .expected = "deadlock-freedom"},
});

}  // namespace
}  // namespace waitless::catalogue::sets
