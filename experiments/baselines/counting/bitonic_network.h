// The bitonic counting network of Aspnes, Herlihy and Shavit (book 12.5.2). Wait-free: in a network
// of width 2^k, a token passes k(k + 1)/2 balancers. network_counter.h makes a counter of it.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_BITONIC_NETWORK_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_BITONIC_NETWORK_H_

#include <cstddef>
#include "waitless/experiments/baselines/counting/balancer.h"
#include "waitless/experiments/baselines/counting/halves.h"

namespace waitless::baselines {

// Figure 12.15. If each half of the inputs has the step property, so have the outputs.
template <MemoryPolicy Memory>
class Merger {
 public:
  Merger(std::size_t width, Fault fault)
      : width_(width), fault_(fault), half_(width, fault), layer_(width / 2) {}

  std::size_t traverse(std::size_t input) {
    std::size_t output = 0;
    if (width_ > 2 || fault_.is(Fault::no_base_case)) {
      // The even wires of the top half merge with the odd wires of the bottom half.
      const std::size_t parity = input % 2;
      output = half_[input < width_ / 2 ? parity : 1 - parity].traverse(input / 2);
    }
    return 2 * output + layer_[output].traverse();
  }

 private:
  std::size_t width_;
  Injected<Memory> fault_;
  Halves<Merger, Memory> half_;
  Array<Balancer<Memory>, Memory> layer_;
};

// Figure 12.16.
template <MemoryPolicy Memory = NativeMemory>
class BitonicNetwork {
 public:
  explicit BitonicNetwork(std::size_t width, Fault fault = Fault::none)
      : width_(checked_width(width)), half_(width, fault), merger_(width, fault) {}

  // Takes a token from an input wire, which must be below the width, and returns its output wire.
  std::size_t traverse(std::size_t input) {
    if (width_ == 2) return merger_.traverse(input);
    const std::size_t subnet = input < width_ / 2 ? 0 : 1;
    const std::size_t first_wire = subnet * (width_ / 2);
    return merger_.traverse(first_wire + half_[subnet].traverse(input - first_wire));
  }

 private:
  std::size_t width_;
  Halves<BitonicNetwork, Memory> half_;
  Merger<Memory> merger_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_BITONIC_NETWORK_H_
