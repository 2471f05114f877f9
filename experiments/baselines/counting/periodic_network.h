// The periodic counting network of Aspnes, Herlihy and Shavit (book 12.5.2.3): for width 2^k, a row
// of k identical blocks. Wait-free: a token passes k^2 balancers. network_counter.h makes a counter
// of it.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_PERIODIC_NETWORK_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_PERIODIC_NETWORK_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include "waitless/experiments/baselines/counting/balancer.h"
#include "waitless/experiments/baselines/counting/halves.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class PeriodicNetwork {
 public:
  explicit PeriodicNetwork(std::size_t width)
      : blocks_(static_cast<std::size_t>(std::countr_zero(checked_width(width))), width) {}

  // Figure 12.22. Takes a token from an input wire, which must be below the width, and returns its
  // output wire.
  std::size_t traverse(std::size_t wire) {
    for (Block& block : blocks_) wire = block.traverse(wire);
    return wire;
  }

 private:
  class Block {
   public:
    explicit Block(std::size_t width) : width_(width), layer_(width / 2), half_(width) {}

    std::size_t traverse(std::size_t input) {
      // Figure 12.20: the layer joins each wire to its mirror image.
      const std::size_t top = std::min(input, width_ - 1 - input);
      const std::size_t side = layer_[top].traverse();
      const std::size_t wire = side == 0 ? top : width_ - 1 - top;
      // Figure 12.21.
      if (width_ == 2) return wire;
      const std::size_t first_wire = side * (width_ / 2);
      return first_wire + half_[side].traverse(wire - first_wire);
    }

   private:
    std::size_t width_;
    Array<Balancer<Memory>, Memory> layer_;
    Halves<Block, Memory> half_;
  };

  Array<Block, Memory> blocks_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_PERIODIC_NETWORK_H_
