// Consensus for k threads from a register that keeps its last k writes (Mostefaoui, Perrin and
// Raynal). Each thread writes once, so the first write never leaves the window.
//
//   waitless::SlidingWindowConsensus<std::string, 3> name(3);
//
// Two calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_SLIDING_WINDOW_H_
#define WAITLESS_CONSENSUS_SLIDING_WINDOW_H_

#include <concepts>
#include <cstddef>

#include "waitless/consensus/election.h"
#include "waitless/objects/sliding_window.h"

namespace waitless {
namespace internal {

template <std::size_t size, MemoryPolicy Memory>
class SlidingWindowElection {
 public:
  static constexpr std::size_t max_threads = size;
  static constexpr Progress progress = primitives::SlidingWindow<Thread, Memory>::progress;

  explicit SlidingWindowElection(std::size_t /*threads*/) : window_(size) {}

  Thread elect(Thread me) {
    window_.write(me);
    return window_.read().front();
  }

 private:
  primitives::SlidingWindow<Thread, Memory> window_;
};

}  // namespace internal

template <std::copy_constructible Value, std::size_t size, MemoryPolicy Memory = NativeMemory>
using SlidingWindowConsensus =
    ConsensusByElection<Value, internal::SlidingWindowElection<size, Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_SLIDING_WINDOW_H_
