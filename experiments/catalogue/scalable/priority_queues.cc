// The priority queues, each with the consistency that it has, and with a stronger claim that fails.

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>
#include "waitless/experiments/baselines/priority_queues/description.h"
#include "waitless/experiments/baselines/priority_queues/fine_grained_heap.h"
#include "waitless/experiments/baselines/priority_queues/phased_tree.h"
#include "waitless/experiments/baselines/priority_queues/simple_linear.h"
#include "waitless/experiments/baselines/priority_queues/simple_tree.h"
#include "waitless/experiments/baselines/priority_queues/skip_queue.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::priority_queues {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;
using Linear = SimpleLinear<std::size_t, Sim>;
using Tree = SimpleTree<std::size_t, Sim>;
using Phased = PhasedTree<std::size_t, Sim>;
using Heap = FineGrainedHeap<std::size_t, Sim>;
using Skip = SkipQueue<std::size_t, Sim>;

constexpr std::size_t range = 4;

Linear make_linear(std::size_t threads) { return {threads, range}; }
Tree make_tree(std::size_t threads) { return {threads, range}; }
Phased make_phased(std::size_t threads) { return {threads, range}; }
Skip make_skip(std::size_t threads) { return Skip(threads); }
Heap make_heap(std::size_t threads) { return {threads, 15}; }

auto calls() { return priority_queue_calls({0, 1, 2}); }

template <Storable Queue>
Claim quiescent(Queue (*make)(std::size_t)) {
  return claims::quiescently_consistent(make, calls()).with(Queue::progress);
}

template <Storable Queue>
Claim linearizable(Queue (*make)(std::size_t)) {
  return claims::linearizable(make, calls()).with(Queue::progress);
}

// What the tree promises when additions and removals overlap: no item is lost or returned twice,
// and afterwards the rest come out in order. No sequential class says that, so it is a program.
class TreeLedger {
 public:
  static constexpr std::size_t threads = 2;

  TreeLedger() {
    add(Thread(0), 1);
    add(Thread(0), 3);
  }

  void call_twice(Thread me) {
    for (int call = 0; call < 2; ++call) {
      const std::size_t choice = Sim::choose(3);
      if (choice < 2) {
        add(me, 2 * choice);
      } else {
        remove_min(me);
      }
    }
  }

  void drain() {
    std::size_t last = 0;
    while (const std::optional<std::size_t> item = remove_min(Thread(0))) {
      expect(*item >= last, "the items that were left came out of order");
      last = *item;
    }
    for (std::size_t score = 0; score < range; ++score) {
      expect(balances_[0][score].read() + balances_[1][score].read() == 0,
             "an item was lost, or came out twice");
    }
  }

 private:
  void add(Thread me, std::size_t score) {
    tree_.add(me, score, score);
    ++balances_[me.index()][score].modify();
  }

  std::optional<std::size_t> remove_min(Thread me) {
    const std::optional<std::size_t> item = tree_.remove_min(me);
    if (item) --balances_[me.index()][*item].modify();
    return item;
  }

  Tree tree_{threads, range};
  // How many more of each score a thread has added than it has removed.
  std::array<std::array<Sim::Plain<int>, range>, threads> balances_;
};

Claim tree_keeps_its_items() {
  return claims::program<TreeLedger>({[](TreeLedger& tree) { tree.call_twice(Thread(0)); },
                                      [](TreeLedger& tree) { tree.call_twice(Thread(1)); }},
                                     [](TreeLedger& tree) { tree.drain(); })
      .with(Tree::progress);
}

const CheckOptions bounds{.effort = 100'000, .max_states = 500};

const std::vector<std::string> drain(5, "remove_min()");

// Three levels, so that a removal can lift an item whose adder is still at work.
const std::vector<Scenario> deep_heaps{
    // The first thread waits below a busy node, while its item is lifted above that node.
    {.before = {"add(0)", "add(2)", "add(2)"},
     .threads = {{"add(0)"}, {"add(1)", "add(2)", "remove_min()", "remove_min()", "add(1)"}}},
    {.before = {"add(0)", "add(2)", "add(2)"},
     .threads = {{"add(1)", "add(0)"}, {"remove_min()", "remove_min()"}},
     .after = drain},
    {.before = {"add(1)", "add(2)", "add(2)", "add(2)"},
     .threads = {{"add(0)"}, {"add(1)", "remove_min()"}},
     .after = drain},
    {.before = {"add(0)", "add(1)", "add(2)", "add(2)"},
     .threads = {{"remove_min()"}, {"add(0)", "remove_min()"}},
     .after = drain}};

const Shelf shelf({
    {.name = "priority-queue/bins",
     .about = "An array of bins, one for each score (book 15.2)",
     .claim = [] { return quiescent(make_linear); },
     .options = bounds},
    {.name = "priority-queue/tree",
     .about = "A tree of counters over bins (book 15.3): it keeps every item, and is in order "
              "whenever no call is running",
     .claim = tree_keeps_its_items,
     .options = {.max_states = 500}},
    {.name = "priority-queue/tree-in-phases",
     .about = "The tree of counters, mended so that no removal overlaps an addition",
     .claim = [] { return linearizable(make_phased); },
     .options = bounds},
    {.name = "priority-queue/heap",
     .about = "A heap with fine-grained locks (book 15.4.2)",
     .claim = [] { return linearizable(make_heap); },
     .options = {.max_scenarios = 16, .effort = 20'000, .max_states = 500}},
    {.name = "priority-queue/heap-three-levels",
     .about = "The heap, with enough items for calls to pass each other in it",
     .claim = [] { return linearizable(make_heap); },
     .options = {.scenarios = deep_heaps, .effort = 100'000, .max_states = 0}},
    {.name = "priority-queue/skiplist",
     .about = "The SkipQueue (book 15.5), with epochs",
     .claim = [] { return quiescent(make_skip); },
     .options = {.max_scenarios = 12, .effort = 20'000, .preemptions = 1, .max_states = 500}},
    {.name = "broken/priority-bins-claimed-linearizable",
     .about = "A removal misses an item in a bin that it has passed (book 15.2); the fix is to "
              "claim quiescent consistency",
     .claim = [] { return linearizable(make_linear); },
     .options = {.scenarios = {{.threads = {{"remove_min()"}, {"add(0)", "add(1)"}}}}},
     .expected = "linearizability"},
    {.name = "broken/priority-tree-claimed-quiescent",
     .about =
         "Book 15.3 calls the tree quiescently consistent, but an unfinished addition can hide "
         "an older item; the fix is to add and remove in separate phases",
     .claim = [] { return quiescent(make_tree); },
     .options = {.scenarios = {{.before = {"add(1)"},
                                .threads = {{"add(0)"}, {"remove_min()", "remove_min()"}}}}},
     .expected = "quiescent consistency"},
    {.name = "broken/priority-heap-claimed-fair",
     .about = "The heap's locks let a thread starve (book 15.4.2); the fix is to claim "
              "deadlock-freedom",
     .claim = [] { return linearizable(make_heap).with(Progress::starvation_free); },
     .options = {.scenarios = {{.threads = {{"remove_min()"}, {"remove_min()"}}}}},
     .expected = "starvation-freedom"},
    {.name = "broken/priority-skiplist-claimed-linearizable",
     .about = "A removal misses an item that is added behind it (book figure 15.15); the fix is to "
              "claim quiescent consistency",
     .claim = [] { return linearizable(make_skip); },
     .options =
         {.threads = 3,
          .scenarios = {{.before = {"add(1)"},
                         .threads = {{"remove_min()"}, {"remove_min()"}, {"add(0)", "add(2)"}}}},
          .search = Search::bounded},
     .expected = "linearizability"},
});

}  // namespace
}  // namespace waitless::catalogue::priority_queues
