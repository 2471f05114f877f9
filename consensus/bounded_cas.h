// Consensus for n threads from a compare-and-swap that works n times (Herlihy, Shavit, Luchangco
// and Spear, The Art of Multiprocessor Programming, 2nd ed., exercise 5.24).
//
//   waitless::BoundedCasConsensus<std::string, 3> name(3);
//
// One call of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_BOUNDED_CAS_H_
#define WAITLESS_CONSENSUS_BOUNDED_CAS_H_

#include <concepts>
#include <cstddef>
#include <optional>

#include "waitless/consensus/election.h"
#include "waitless/objects/bounded_cas.h"

namespace waitless {
namespace internal {

template <std::size_t calls, MemoryPolicy Memory>
class BoundedCasElection {
  using Winner = primitives::BoundedCas<std::size_t, Memory>;  // Its index plus one, or 0.

 public:
  static constexpr std::size_t max_threads = calls;
  static constexpr Progress progress = Winner::progress;

  explicit BoundedCasElection(std::size_t /*threads*/) : winner_(calls) {}

  Thread elect(Thread me) {
    const std::size_t earlier = winner_.compare_and_swap(0, me.index() + 1).value();
    return earlier == 0 ? me : Thread(earlier - 1);
  }

 private:
  Winner winner_;
};

}  // namespace internal

template <std::copy_constructible Value, std::size_t calls, MemoryPolicy Memory = NativeMemory>
using BoundedCasConsensus =
    ConsensusByElection<Value, internal::BoundedCasElection<calls, Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_BOUNDED_CAS_H_
