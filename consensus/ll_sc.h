// Consensus for any number of threads from load-linked and store-conditional.
//
//   waitless::LlScConsensus<std::string> name(/*threads=*/8);
//
// A store that fails has lost to one that decided, so the loop runs once: three calls of the
// primitive, whose progress it has. Each spurious failure of the weak form adds two.

#ifndef WAITLESS_CONSENSUS_LL_SC_H_
#define WAITLESS_CONSENSUS_LL_SC_H_

#include <concepts>
#include <cstddef>
#include <optional>

#include "waitless/consensus/election.h"
#include "waitless/objects/ll_sc.h"

namespace waitless {
namespace internal {

template <Storable Word>
class LlScElection {
 public:
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = Word::progress;

  explicit LlScElection(std::size_t /*threads*/) {}

  Thread elect(Thread me) {
    while (true) {
      if (const std::optional<Thread> winner = winner_.load_linked(me)) return *winner;
      if (winner_.store_conditional(me, me)) return me;
    }
  }

 private:
  Word winner_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using LlScConsensus = ConsensusByElection<
    Value, internal::LlScElection<primitives::LlSc<std::optional<Thread>, Memory>>, Memory>;

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using WeakLlScConsensus = ConsensusByElection<
    Value, internal::LlScElection<primitives::WeakLlSc<std::optional<Thread>, Memory>>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_LL_SC_H_
