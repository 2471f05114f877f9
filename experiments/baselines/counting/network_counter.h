// A counter made of a counting network (book figure 12.9). In a network of width w, output wire i
// hands out i, i + w, i + 2w and so on. Wait-free.
//
// It is quiescently consistent: whenever no call is running, the n calls so far have returned 0 to
// n - 1. It is not linearizable: while one call is stalled in the network, another can return 1,
// and a later one 0.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_NETWORK_COUNTER_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_NETWORK_COUNTER_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include "waitless/experiments/baselines/counting/balancer.h"

namespace waitless::baselines {

template <class Network>
concept CountingNetwork = requires(Network& network, std::size_t input) {
  { network.traverse(input) } -> std::same_as<std::size_t>;
};

template <template <class> class Network, MemoryPolicy Memory = NativeMemory>
  requires CountingNetwork<Network<Memory>>
class NetworkCounter {
 public:
  static constexpr Progress progress = Progress::wait_free;

  // Any number of threads may call it. Throws std::invalid_argument unless the width is a power of
  // two from 2 up.
  template <Storable... Args>
  explicit NetworkCounter(std::size_t width, const Args&... args)
      : network_(width, args...), outputs_(width) {}

  std::uint64_t get_and_increment(Thread me) {
    const std::size_t width = outputs_.size();
    const std::size_t wire = network_.traverse(me.index() & (width - 1));
    return wire + width * outputs_[wire].tokens.fetch_add(1);
  }

 private:
  struct alignas(line<Memory>) Output {
    typename Memory::template Atomic<std::uint64_t> tokens{0};
  };

  Network<Memory> network_;
  Array<Output, Memory> outputs_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_NETWORK_COUNTER_H_
