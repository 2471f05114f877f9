// Consensus on any copyable value, from compare-and-swap (Herlihy, Shavit, Luchangco and Spear,
// The Art of Multiprocessor Programming, 2nd ed., section 5.8).
//
//   waitless::CasConsensus<std::string> name(/*threads=*/8);
//   std::string agreed = name.decide(waitless::Thread(3), "mine");
//
// Wait-free: one compare-and-swap. Each thread must use an index of its own. election.h says what
// misuse throws.

#ifndef WAITLESS_CONSENSUS_CAS_H_
#define WAITLESS_CONSENSUS_CAS_H_

#include <concepts>
#include <cstddef>

#include "waitless/consensus/cas_word.h"
#include "waitless/consensus/election.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class CasElection {
 public:
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = Progress::wait_free;

  explicit CasElection(std::size_t /*threads*/) {}

  Thread elect(Thread me) { return Thread(race_.decide(me, me.index() + 1) - 1); }

 private:
  CasWordConsensus<std::size_t, Memory> race_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using CasConsensus = ConsensusByElection<Value, internal::CasElection<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_CAS_H_
