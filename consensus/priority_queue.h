// Two-thread consensus from a priority queue (Herlihy, Shavit, Luchangco and Spear, The Art of
// Multiprocessor Programming, 2nd ed., corollary 5.4.2). Whoever removes the lesser of two items
// wins.
//
//   waitless::PriorityQueueConsensus<std::string> name(2);
//   std::string agreed = name.decide(waitless::Thread(1), "mine");
//
// One call of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_PRIORITY_QUEUE_H_
#define WAITLESS_CONSENSUS_PRIORITY_QUEUE_H_

#include <concepts>

#include "waitless/consensus/race.h"
#include "waitless/objects/priority_queue.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class PriorityQueueRace {
 public:
  static constexpr Progress progress = primitives::PriorityQueue<int, Memory>::progress;

  PriorityQueueRace() : queue_({1, 2}) {}

  bool won() { return queue_.remove_min() == 1; }

 private:
  primitives::PriorityQueue<int, Memory> queue_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using PriorityQueueConsensus = ConsensusByRace<Value, internal::PriorityQueueRace<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_PRIORITY_QUEUE_H_
