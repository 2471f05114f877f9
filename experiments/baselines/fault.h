// The faulty forms that the catalogue's broken/ entries put back. Figures are the book's: Herlihy,
// Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_FAULT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_FAULT_H_

#include <cstdint>
#include "waitless/registers/memory.h"

namespace waitless::baselines {

enum class Fault : std::uint8_t {
  none,
  weak_orders,        // Peterson's lock with release and acquire.
  one_node_only,      // Figure 7.27.
  stale_successor,    // Figure 14.11.
  waits_for_unlink,   // Figure 14.14.
  node_not_freed,     // Figure 19.5, add().
  missing_return,     // Figure 19.5, remove().
  list_not_cleared,   // Figure 19.8.
  unshifted_version,  // Figure 20.12.
};

// Only the checker runs a fault. Native code has no branch for it.
template <MemoryPolicy Memory>
class Injected {
 public:
  explicit Injected(Fault fault) : fault_(fault) {}

  [[nodiscard]] bool is(Fault fault) const { return Memory::simulated && fault_ == fault; }

 private:
  Fault fault_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_FAULT_H_
