// A balancer sends the tokens that reach it to its two output wires in turn (book 12.5.1). The
// book's takes a lock. This one is a single fetch-and-add, so a network of them is wait-free.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_BALANCER_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_BALANCER_H_

#include <bit>
#include <cstddef>
#include <stdexcept>
#include <string>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class alignas(line<Memory>) Balancer {
 public:
  // Returns the output wire: 0 for the top one, which gets the first token, or 1.
  std::size_t traverse() { return tokens_.fetch_add(1) % 2; }

 private:
  typename Memory::template Atomic<unsigned> tokens_{0};
};

// The width of a network is its number of output wires.
inline std::size_t checked_width(std::size_t width) {
  if (width < 2 || !std::has_single_bit(width)) {
    throw std::invalid_argument("the width of a network must be a power of two from 2 up, not " +
                                std::to_string(width));
  }
  return width;
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_BALANCER_H_
