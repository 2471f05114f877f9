// Consensus for m threads from (m, m(m + 1)/2)-assignment (Herlihy, Shavit, Luchangco and Spear,
// The Art of Multiprocessor Programming, 2nd ed., theorem 5.5.2). Any two threads share a cell that
// shows which of them assigned first.
//
//   waitless::PairwiseAssignmentConsensus<std::string, 3> name(3);
//
// At most 2m - 1 calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_ASSIGN_PAIRWISE_H_
#define WAITLESS_CONSENSUS_ASSIGN_PAIRWISE_H_

#include <concepts>
#include <cstddef>

#include "waitless/consensus/election.h"
#include "waitless/consensus/internal/signatures.h"

namespace waitless {
namespace internal {

template <std::size_t width, MemoryPolicy Memory>
class PairwiseElection {
 public:
  static constexpr std::size_t max_threads = width;
  static constexpr Progress progress = Signatures<width, Memory>::progress;

  explicit PairwiseElection(std::size_t threads) : threads_(threads), cells_(threads) {}

  // The first thread of all signed before this one, so the scan meets it, and nobody displaces it.
  Thread elect(Thread me) {
    cells_.sign(me, 0, threads_);
    std::size_t earliest = me.index();
    for (std::size_t rival = 0; rival < threads_; ++rival) {
      if (rival != me.index() && cells_.has_signed(rival) && cells_.came_before(rival, earliest))
        earliest = rival;
    }
    return Thread(earliest);
  }

 private:
  std::size_t threads_;
  Signatures<width, Memory> cells_;
};

}  // namespace internal

template <std::copy_constructible Value, std::size_t width, MemoryPolicy Memory = NativeMemory>
using PairwiseAssignmentConsensus =
    ConsensusByElection<Value, internal::PairwiseElection<width, Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_ASSIGN_PAIRWISE_H_
