// Two-thread consensus from a set (Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor
// Programming, 2nd ed., corollary 5.4.2). Both add the same item, and it is new to only one.
//
//   waitless::SetConsensus<std::string> name(2);
//   std::string agreed = name.decide(waitless::Thread(1), "mine");
//
// One call of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_SET_H_
#define WAITLESS_CONSENSUS_SET_H_

#include <concepts>

#include "waitless/consensus/race.h"
#include "waitless/objects/set.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class SetRace {
 public:
  static constexpr Progress progress = primitives::Set<int, Memory>::progress;

  bool won() { return set_.add(0); }

 private:
  primitives::Set<int, Memory> set_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using SetConsensus = ConsensusByRace<Value, internal::SetRace<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_SET_H_
