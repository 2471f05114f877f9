#include "waitless/proofs/internal/critical_section.h"

namespace waitless::internal {

void CriticalSection::visit(bool shared) {
  constexpr int alone = 100;
  const int weight = shared ? 1 : alone;
  SimulatedMemory::attribute({"enter", Site()});
  const int found = occupants_.fetch_add(weight, std::memory_order_relaxed);
  if (shared ? found >= alone : found != 0)
    runtime::fail("mutual exclusion", "Two threads are in the critical section at once.");
  if (shared) {
    static_cast<void>(guarded_data_.read(Site()));
  } else {
    static_cast<void>(guarded_data_.modify(Site()));
  }
  SimulatedMemory::attribute({"leave", Site()});
  occupants_.fetch_sub(weight, std::memory_order_relaxed);
}

}  // namespace waitless::internal
