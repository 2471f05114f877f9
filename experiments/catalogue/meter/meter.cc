#include "waitless/experiments/catalogue/meter/meter.h"

#include <chrono>
#include <iterator>

#include "waitless/proofs/internal/run/execution.h"

namespace waitless::catalogue {

long steps_so_far() {
  const internal::Lane& lane = internal::Execution::current()->running();
  return static_cast<long>(lane.call.steps) + (lane.now / std::chrono::microseconds(1));
}

Storage storage_now() {
  const internal::Arena& arena = internal::Execution::current()->machine().arena();
  Storage all{.bytes = static_cast<long>(arena.live_bytes())};
  for (const auto& blocks : arena.blocks()) {
    all.allocations += std::ssize(blocks);
    for (const internal::Arena::Block& block : blocks) all.blocks += block.alive ? 1 : 0;
  }
  return all;
}

}  // namespace waitless::catalogue
