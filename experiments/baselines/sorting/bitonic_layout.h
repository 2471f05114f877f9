// The bitonic network as a table of comparators (book 12.8.1.1): the layout of the bitonic counting
// network, with its wires drawn straight. The table is computed and not stored.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SORTING_BITONIC_LAYOUT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SORTING_BITONIC_LAYOUT_H_

#include <cstddef>
#include "waitless/experiments/baselines/counting/balancer.h"

namespace waitless::baselines {

// The two wires that a comparator joins. The north one has the lower number.
struct Comparator {
  std::size_t north;
  std::size_t south;
};

// Calls visit(layer) for each layer in order, where layer(i) is the i-th of width / 2 comparators,
// which share no wire. Throws std::invalid_argument unless the width is a power of two from 2 up.
template <Storable Visit>
void for_each_bitonic_layer(std::size_t width, Visit visit) {
  // Each stage merges sorted runs of `run` wires in pairs.
  for (std::size_t run = 1; run < checked_width(width); run *= 2) {
    for (std::size_t gap = run; gap > 0; gap /= 2) {
      // A merger's first layer joins each wire to its mirror image, and the others halve the gap.
      const std::size_t flipped = gap == run ? 2 * gap - 1 : gap;
      visit([gap, flipped](std::size_t index) {
        const std::size_t north = 2 * index - (index & (gap - 1));
        return Comparator{north, north ^ flipped};
      });
    }
  }
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SORTING_BITONIC_LAYOUT_H_
