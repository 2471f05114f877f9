// Consensus for any number of threads from a queue with peek (Herlihy, Shavit, Luchangco and Spear,
// The Art of Multiprocessor Programming, 2nd ed., exercise 5.8): join the queue, and see who is
// first.
//
//   waitless::PeekQueueConsensus<std::string> name(/*threads=*/8);
//
// Two calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_PEEK_QUEUE_H_
#define WAITLESS_CONSENSUS_PEEK_QUEUE_H_

#include <concepts>
#include <cstddef>

#include "waitless/consensus/election.h"
#include "waitless/objects/queue.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class PeekQueueElection {
 public:
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = primitives::PeekQueue<Thread, Memory>::progress;

  explicit PeekQueueElection(std::size_t /*threads*/) {}

  Thread elect(Thread me) {
    queue_.enqueue(me);
    return *queue_.peek();
  }

 private:
  primitives::PeekQueue<Thread, Memory> queue_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using PeekQueueConsensus = ConsensusByElection<Value, internal::PeekQueueElection<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_PEEK_QUEUE_H_
