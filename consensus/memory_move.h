// Consensus for any number of threads from memory-to-memory move (Herlihy, Wait-free
// synchronization, 1991). A thread qualifies by copying its ticket before a lower thread tears it
// up, and the highest that qualifies wins.
//
//   waitless::MemoryMoveConsensus<std::string> name(/*threads=*/8);
//
// At most 2n calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_MEMORY_MOVE_H_
#define WAITLESS_CONSENSUS_MEMORY_MOVE_H_

#include <concepts>
#include <cstddef>
#include <vector>

#include "waitless/consensus/election.h"
#include "waitless/objects/memory_to_memory.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class MemoryMoveElection {
 public:
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = primitives::MemoryMove<bool, Memory>::progress;

  explicit MemoryMoveElection(std::size_t threads) : threads_(threads), cells_(tickets(threads)) {}

  Thread elect(Thread me) {
    cells_.move(ticket(me.index()), qualified(me.index()));
    // Upward: whoever finds its own ticket torn knows that those down to the tearer's are too.
    for (std::size_t i = me.index() + 1; i < threads_; ++i) cells_.write(ticket(i), false);
    std::size_t highest = threads_ - 1;
    while (highest > 0 && !cells_.read(qualified(highest))) --highest;
    return Thread(highest);
  }

 private:
  static std::size_t ticket(std::size_t thread) { return 2 * thread; }
  static std::size_t qualified(std::size_t thread) { return (2 * thread) + 1; }

  static std::vector<bool> tickets(std::size_t threads) {
    std::vector<bool> cells(2 * threads);
    for (std::size_t i = 0; i < threads; ++i) cells[ticket(i)] = true;
    return cells;
  }

  std::size_t threads_;
  primitives::MemoryMove<bool, Memory> cells_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using MemoryMoveConsensus =
    ConsensusByElection<Value, internal::MemoryMoveElection<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_MEMORY_MOVE_H_
