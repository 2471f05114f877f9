#include <cstddef>
#include <cstdint>
#include "waitless/experiments/baselines/pools/elimination_stack.h"
#include "waitless/experiments/baselines/pools/michael_scott_queue.h"
#include "waitless/experiments/baselines/pools/two_lock_queue.h"
#include "waitless/experiments/baselines/priority_queues/fine_grained_heap.h"
#include "waitless/experiments/baselines/sets/cuckoo_hash.h"
#include "waitless/experiments/baselines/sets/lazy_list.h"
#include "waitless/experiments/baselines/sets/lazy_skiplist.h"
#include "waitless/experiments/baselines/sets/lock_free_skiplist.h"
#include "waitless/experiments/baselines/sets/refinable_hash.h"
#include "waitless/experiments/baselines/sets/split_ordered.h"
#include "waitless/experiments/baselines/sets/striped_hash.h"
#include "waitless/experiments/benchmarks/baselines/race.h"

namespace waitless::baselines::peers {
namespace {

struct OurHeap : FineGrainedHeap<std::uint64_t> {
  explicit OurHeap(std::size_t threads) : FineGrainedHeap(threads, heap_capacity) {}
};

}  // namespace

void add_ours() {
  using Key = std::uint64_t;
  add("backoff-lock/ours", time_lock<BackoffLock<>>);
  add("treiber/ours", time_pool<TreiberStack<Key>>);
  add("elimination/ours", time_pool<EliminationStack<Key>>);
  add("two-lock/ours", time_pool<TwoLockQueue<Key>>);
  add("michael-scott/ours", time_pool<MichaelScottQueue<Key>>);
  add("michael-scott-epochs/ours", time_pool<MichaelScottQueue<Key, Epochs>>);
  add("lazy-list/ours", time_set<LazyList<Key, HazardPointers>, list_keys>);
  add("lock-free-list/ours", time_set<LockFreeList<Key, HazardPointers>, list_keys>);
  add("lock-free-list-epochs/ours", time_set<LockFreeList<Key, Epochs>, list_keys>);
  add("striped-hash/ours", time_set<StripedHash<Key>, table_keys>);
  add("split-ordered/ours", time_set<SplitOrdered<Key, HazardPointers>, table_keys>);
  add("skiplist/ours", time_set<LockFreeSkiplist<Key, HazardPointers>, table_keys>);
  add("refinable-hash/ours", time_set<RefinableHash<Key>, table_keys>);
  add("cuckoo/ours", time_set<CuckooHash<Key>, table_keys>);
  add("lazy-skiplist/ours", time_set<LazySkiplist<Key>, table_keys>);
  add_fixed("lazy-skiplist-growing/ours", time_growing_set<LazySkiplist<Key>>);
  add("heap/ours", time_priority_queue<OurHeap>);
}

}  // namespace waitless::baselines::peers
