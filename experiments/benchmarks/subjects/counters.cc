// The counters that spread their callers over many variables. They can only count, and not look.

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>

#include "waitless/experiments/baselines/counting/bitonic_network.h"
#include "waitless/experiments/baselines/counting/combining_tree.h"
#include "waitless/experiments/baselines/counting/diffracting_tree.h"
#include "waitless/experiments/baselines/counting/network_counter.h"
#include "waitless/experiments/baselines/counting/periodic_network.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/subjects/special.h"

namespace waitless::internal::bench {
namespace {

// With fewer than three threads a combining tree is only its root.
std::size_t tree_size_for(std::size_t threads) { return std::max<std::size_t>(threads, 3); }

// A wire for each thread, up to 32.
std::size_t width_for(std::size_t threads) {
  return std::bit_ceil(std::clamp<std::size_t>(threads, 2, 32));
}

template <std::constructible_from<std::size_t> Counter, std::size_t (*size_for)(std::size_t)>
class CounterSubject {
 public:
  explicit CounterSubject(const Setup& setup) : counter_(size_for(setup.threads)) {}

  Value update(Thread me, Draw /*draw*/) { return counter_.get_and_increment(me) + 1; }
  static Value read(Thread /*me*/, Draw /*draw*/) { return 0; }
  // With no other call running, a call returns the number of those before it.
  Value digest() { return counter_.get_and_increment(Thread(0)); }

 private:
  Counter counter_;
};

template <std::constructible_from<std::size_t> Counter,
          std::size_t (*size_for)(std::size_t) = width_for>
Subject counter_of(const char* name, bool usual) {
  return specialist<CounterSubject<Counter, size_for>>(name, "counter", Counter::progress, usual,
                                                       only_updates);
}

const Registration counter_subjects({
    counter_of<baselines::CombiningTree<>, tree_size_for>("combining-tree", false),
    counter_of<baselines::NetworkCounter<baselines::BitonicNetwork>>("bitonic-network", true),
    counter_of<baselines::NetworkCounter<baselines::PeriodicNetwork>>("periodic-network", false),
    counter_of<baselines::NetworkCounter<baselines::DiffractingTree>>("diffracting-tree", false),
});

}  // namespace
}  // namespace waitless::internal::bench
