// Two-thread consensus from a stack (Herlihy, Shavit, Luchangco and Spear, The Art of
// Multiprocessor Programming, 2nd ed., exercise 5.7). The stack starts with a winning ticket on top
// of a losing one.
//
//   waitless::StackConsensus<std::string> name(2);
//   std::string agreed = name.decide(waitless::Thread(1), "mine");
//
// One call of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_STACK_H_
#define WAITLESS_CONSENSUS_STACK_H_

#include <concepts>

#include "waitless/consensus/race.h"
#include "waitless/objects/stack.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class StackRace {
 public:
  static constexpr Progress progress = primitives::Stack<bool, Memory>::progress;

  StackRace() : stack_({false, true}) {}

  bool won() { return *stack_.pop(); }

 private:
  primitives::Stack<bool, Memory> stack_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using StackConsensus = ConsensusByRace<Value, internal::StackRace<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_STACK_H_
