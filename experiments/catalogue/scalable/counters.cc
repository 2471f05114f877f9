// Counters that spread their callers over many variables.

#include <algorithm>
#include <cstddef>
#include "waitless/experiments/baselines/counting/bitonic_network.h"
#include "waitless/experiments/baselines/counting/combining_tree.h"
#include "waitless/experiments/baselines/counting/description.h"
#include "waitless/experiments/baselines/counting/diffracting_tree.h"
#include "waitless/experiments/baselines/counting/network_counter.h"
#include "waitless/experiments/baselines/counting/periodic_network.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::counters {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

constexpr std::size_t width = 4;

// In a tree for six, threads 0 and 1 meet at their leaf, and meet thread 2 at its parent.
Claim combining_tree() {
  using Tree = CombiningTree<Sim>;
  const auto make = [](std::size_t threads) { return Tree(std::max<std::size_t>(threads, 6)); };
  return claims::linearizable(make, counter_calls()).with(Tree::progress);
}

template <template <class> class Network>
Claim network() {
  using Counter = NetworkCounter<Network, Sim>;
  return claims::quiescently_consistent([](std::size_t /*threads*/) { return Counter(width); },
                                        counter_calls())
      .with(Counter::progress);
}

struct MakeBitonic {
  NetworkCounter<BitonicNetwork, Sim> operator()(std::size_t /*threads*/) const {
    return NetworkCounter<BitonicNetwork, Sim>(width, fault);
  }

  Fault fault = Fault::none;
};

Claim bitonic(Fault fault) {
  return claims::quiescently_consistent(MakeBitonic{fault}, counter_calls())
      .with(NetworkCounter<BitonicNetwork, Sim>::progress);
}

const CheckOptions bounds{.effort = 100'000, .max_states = 500};

const Shelf shelf({
    {.name = "counter/combining-tree",
     .about = "The software combining tree (book 12.3)",
     .claim = combining_tree,
     .options = bounds},
    {.name = "counter/combining-tree-two-levels",
     .about = "The combining tree, with the third thread that it takes to combine at two levels",
     .claim = combining_tree,
     .options = {.threads = 3, .calls = 1, .max_scenarios = 1, .effort = 100'000, .max_states = 0}},
    {.name = "counter/bitonic-network",
     .about = "The bitonic counting network of width 4 (book 12.5.2)",
     .claim = [] { return bitonic(Fault::none); },
     .options = bounds},
    {.name = "counter/periodic-network",
     .about = "The periodic counting network of width 4 (book 12.5.2.3)",
     .claim = network<PeriodicNetwork>,
     .options = bounds},
    {.name = "counter/diffracting-tree",
     .about = "The diffracting tree of width 4 (book 12.6)",
     .claim = network<DiffractingTree>,
     .options = {.max_scenarios = 1, .effort = 20'000, .max_states = 500}},
    {.name = "broken/counting-network-claimed-linearizable",
     .about = "A call can pass one that is stalled in the network (book 12.5); the fix is to claim "
              "quiescent consistency",
     .claim = [] { return claims::linearizable(MakeBitonic(), counter_calls()); },
     .options = {.threads = 3, .calls = 1},
     .expected = "linearizability"},
    {.name = "broken/merger-without-base-case",
     .about = "Book figure 12.15 enters the halves of a merger of width 2, which has none; the fix "
              "is to go straight to its balancer",
     .claim = [] { return bitonic(Fault::no_base_case); },
     .options = bounds,
     .expected = "exception"},
});

}  // namespace
}  // namespace waitless::catalogue::counters
