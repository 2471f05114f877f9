// Two-thread consensus from a FIFO queue (Herlihy, Shavit, Luchangco and Spear, The Art of
// Multiprocessor Programming, 2nd ed., section 5.4). The queue starts with a winning ticket ahead
// of a losing one.
//
//   waitless::QueueConsensus<std::string> name(2);
//   std::string agreed = name.decide(waitless::Thread(1), "mine");
//
// One call of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_QUEUE_H_
#define WAITLESS_CONSENSUS_QUEUE_H_

#include <concepts>

#include "waitless/consensus/race.h"
#include "waitless/objects/queue.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class QueueRace {
 public:
  static constexpr Progress progress = primitives::Queue<bool, Memory>::progress;

  QueueRace() : queue_({true, false}) {}

  bool won() { return *queue_.dequeue(); }

 private:
  primitives::Queue<bool, Memory> queue_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using QueueConsensus = ConsensusByRace<Value, internal::QueueRace<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_QUEUE_H_
