// The hash sets and the skip list that lock only what a call touches.

#include <cstddef>
#include <vector>
#include "waitless/experiments/baselines/descriptions.h"
#include "waitless/experiments/baselines/sets/cuckoo_hash.h"
#include "waitless/experiments/baselines/sets/lazy_skiplist.h"
#include "waitless/experiments/baselines/sets/refinable_hash.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::locking_sets {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

template <Storable Set>
Claim hash_set(const std::vector<unsigned>& keys, Fault fault) {
  return claims::linearizable([fault](std::size_t threads) { return Set(threads, fault); },
                              set_calls(keys))
      .with(Set::progress);
}

// The second key and the third each make the table grow.
template <Fault fault = Fault::none>
Claim refinable() {
  return hash_set<RefinableHash<unsigned, Sim>>({1, 2, 3}, fault);
}

// Under the checker a key's columns are its low bits, and those from bit 4 up. At first 0 shares
// one probe set with 16, the other with 1, and both with 2.
Claim cuckoo() { return hash_set<CuckooHash<unsigned, Sim>>({0, 1, 2, 16}, Fault::none); }

// The multiples of 128 share both probe sets with each other and with 8 until there are 16 columns.
template <Fault fault = Fault::none>
Claim crowded_cuckoo() {
  return hash_set<CuckooHash<unsigned, Sim>>({0, 8, 16, 128, 256, 384}, fault);
}

Claim lazy_skiplist() {
  using Set = LazySkiplist<unsigned, Sim>;
  return claims::linearizable<Set>(set_calls({1, 2})).with(Set::progress);
}

const CheckOptions bounds{.effort = 100'000, .max_states = 500};

// Both threads find both probe sets full.
const Scenario overflow{.before = {"insert(0)", "insert(128)", "insert(256)", "insert(384)"},
                        .threads = {{"insert(8)"}, {"insert(8)"}},
                        .after = {"erase(8)", "contains(8)", "contains(0)"}};
// The first thread moves 0 to its other probe set, while the second looks for it and erases it.
const Scenario relocation{.before = {"insert(0)", "insert(128)"},
                          .threads = {{"insert(8)"}, {"contains(0)", "erase(0)"}},
                          .after = {"contains(0)", "contains(8)", "contains(128)"}};
// One thread's relocation fails, and it doubles the table during the other's.
const Scenario two_relocations{
    .before = {"insert(0)", "insert(128)"},
    .threads = {{"insert(8)"}, {"insert(256)"}},
    .after = {"contains(0)", "contains(8)", "contains(128)", "contains(256)"}};
// The relocation succeeds, since the other probe set of 16 is empty.
const Scenario eviction{.before = {"insert(16)", "insert(0)"},
                        .threads = {{"insert(8)"}, {"contains(16)", "erase(16)"}},
                        .after = {"contains(0)", "contains(8)", "contains(16)"}};

const Shelf shelf({
    {.name = "set/refinable-hash",
     .about = "A hash set whose locks grow with its table (book 13.2.3)",
     .claim = refinable<>,
     .options = bounds},
    {.name = "set/cuckoo",
     .about = "The striped cuckoo hash set (book 13.4.3)",
     .claim = cuckoo,
     .options = bounds},
    {.name = "set/cuckoo-crowded",
     .about = "The cuckoo set, with keys that collide until it must move them and grow",
     .claim = crowded_cuckoo<>,
     .options = {.scenarios = {overflow, relocation, two_relocations, eviction},
                 .effort = 100'000,
                 .max_states = 0}},
    {.name = "set/lazy-skiplist",
     .about = "The lazy skip list (book 14.3), with epochs",
     .claim = lazy_skiplist,
     .options = {.effort = 20'000, .preemptions = 1, .max_states = 500}},
    {.name = "broken/refinable-locks-published-early",
     .about = "Book figure 13.10 publishes the new array before it has its locks; the fix is to "
              "fill it first",
     .claim = refinable<Fault::published_early>,
     .options = {.scenarios = {{.before = {"insert(1)"},
                                .threads = {{"insert(2)"}, {"contains(1)"}}}}},
     .expected = "data race"},
    {.name = "broken/cuckoo-add-drops-result",
     .about = "Book figure 13.26 adds again after a resize and returns true regardless; the fix is "
              "to return that call's result",
     .claim = crowded_cuckoo<Fault::result_dropped>,
     .options = {.scenarios = {overflow}},
     .expected = "linearizability"},
    {.name = "broken/cuckoo-relocates-unlocked",
     .about = "Book figure 13.27 reads a probe set with no lock; the fix is to take the set's lock "
              "for that",
     .claim = crowded_cuckoo<Fault::unlocked_read>,
     .options = {.scenarios = {relocation}},
     .expected = "data race"},
});

}  // namespace
}  // namespace waitless::catalogue::locking_sets
