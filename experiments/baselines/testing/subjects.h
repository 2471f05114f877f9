// The native structures, for tests that try each.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_TESTING_SUBJECTS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_TESTING_SUBJECTS_H_

#include "waitless/experiments/baselines/map/open_addressed.h"
#include "waitless/experiments/baselines/pools/elimination_stack.h"
#include "waitless/experiments/baselines/pools/michael_scott_queue.h"
#include "waitless/experiments/baselines/pools/treiber_stack.h"
#include "waitless/experiments/baselines/pools/two_lock_queue.h"
#include "waitless/experiments/baselines/sets/coarse_list.h"
#include "waitless/experiments/baselines/sets/cuckoo_hash.h"
#include "waitless/experiments/baselines/sets/fine_list.h"
#include "waitless/experiments/baselines/sets/lazy_list.h"
#include "waitless/experiments/baselines/sets/lazy_skiplist.h"
#include "waitless/experiments/baselines/sets/lock_free_list.h"
#include "waitless/experiments/baselines/sets/lock_free_skiplist.h"
#include "waitless/experiments/baselines/sets/optimistic_list.h"
#include "waitless/experiments/baselines/sets/refinable_hash.h"
#include "waitless/experiments/baselines/sets/split_ordered.h"
#include "waitless/experiments/baselines/sets/striped_hash.h"
#include "waitless/experiments/baselines/stm/orec.h"
#include "waitless/experiments/baselines/stm/transactional_set.h"
#include "waitless/experiments/baselines/stm/value_based.h"
#include "waitless/experiments/baselines/testing/threads.h"

namespace waitless::baselines::test {

// Calls visit<Set>(name).
template <Storable Visit>
void for_each_set(Visit visit) {
  visit.template operator()<CoarseList<unsigned>>("coarse list");
  visit.template operator()<FineList<unsigned>>("fine list");
  visit.template operator()<OptimisticList<unsigned>>("optimistic list");
  visit.template operator()<LazyList<unsigned>>("lazy list");
  visit.template operator()<LazyList<unsigned, HazardPointers>>("lazy list, hazards");
  visit.template operator()<LockFreeList<unsigned>>("lock-free list");
  visit.template operator()<LockFreeList<unsigned, HazardPointers>>("lock-free list, hazards");
  visit.template operator()<StripedHash<unsigned>>("striped hash");
  visit.template operator()<RefinableHash<unsigned>>("refinable hash");
  visit.template operator()<CuckooHash<unsigned>>("cuckoo hash");
  visit.template operator()<SplitOrdered<unsigned>>("split-ordered");
  visit.template operator()<SplitOrdered<unsigned, HazardPointers>>("split-ordered, hazards");
  visit.template operator()<LazySkiplist<unsigned>>("lazy skip list");
  visit.template operator()<LockFreeSkiplist<unsigned>>("skip list");
  visit.template operator()<LockFreeSkiplist<unsigned, HazardPointers>>("skip list, hazards");
  visit.template operator()<TransactionalSet<unsigned, OrecStm>>("ownership records");
  visit.template operator()<TransactionalSet<unsigned, ValueBasedStm>>("value-based");
}

}  // namespace waitless::baselines::test

#endif  // WAITLESS_EXPERIMENTS_BASELINES_TESTING_SUBJECTS_H_
