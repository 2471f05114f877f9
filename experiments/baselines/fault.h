// The faulty forms that the catalogue's broken/ entries put back. Figures are the book's: Herlihy,
// Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_FAULT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_FAULT_H_

#include <cstdint>
#include <stdexcept>
#include "waitless/registers/memory.h"

namespace waitless::baselines {

enum class Fault : std::uint8_t {
  none,
  weak_orders,        // Memory orders that are too weak for the algorithm.
  one_node_only,      // Figure 7.27.
  ignores_timeout,    // Figure 7.31.
  wakes_one,          // Figure 8.6.
  no_base_case,       // Figure 12.15.
  published_early,    // Figure 13.10.
  result_dropped,     // Figure 13.26.
  unlocked_read,      // Figure 13.27.
  stale_successor,    // Figure 14.11.
  null_curr,          // Figure 14.14, line 145.
  waits_for_unlink,   // Figure 14.14, line 149.
  empty_inverted,     // Figure 16.10.
  bottom_not_reset,   // Figure 16.11.
  top_read_once,      // Figure 16.14.
  counted_twice,      // Figures 18.12 and 18.13.
  starts_at_zero,     // The text under figure 18.12.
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

// Follows a pointer that a fault may have left null. Under the checker that throws, as it does in
// the book's Java, where a real access would be undefined and would stop a sanitized build.
template <MemoryPolicy Memory, Storable Object>
Object& dereference(Object* pointer) {
  if (Memory::simulated && pointer == nullptr) throw std::logic_error("null pointer dereference");
  return *pointer;
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_FAULT_H_
