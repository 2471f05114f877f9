// Consensus for any number of threads from memory-to-memory swap (Herlihy, Wait-free
// synchronization, 1991). There is one token, and the first thread to swap moves it to its own cell
// for good.
//
//   waitless::MemorySwapConsensus<std::string> name(/*threads=*/8);
//
// At most n + 1 calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_MEMORY_SWAP_H_
#define WAITLESS_CONSENSUS_MEMORY_SWAP_H_

#include <concepts>
#include <cstddef>
#include <vector>

#include "waitless/consensus/election.h"
#include "waitless/objects/memory_to_memory.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class MemorySwapElection {
 public:
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = primitives::MemorySwap<bool, Memory>::progress;

  explicit MemorySwapElection(std::size_t threads) : table_(threads), cells_(token_last(threads)) {}

  Thread elect(Thread me) {
    cells_.swap(me.index(), table_);
    std::size_t holder = 0;
    while (!cells_.read(holder)) ++holder;
    return Thread(holder);
  }

 private:
  static std::vector<bool> token_last(std::size_t threads) {
    std::vector<bool> cells(threads);
    cells.push_back(true);
    return cells;
  }

  std::size_t table_;  // The cell in which the token starts.
  primitives::MemorySwap<bool, Memory> cells_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using MemorySwapConsensus =
    ConsensusByElection<Value, internal::MemorySwapElection<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_MEMORY_SWAP_H_
