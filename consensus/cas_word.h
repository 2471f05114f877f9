// Consensus on one non-zero machine word, from compare-and-swap, for any number of threads. It
// takes no more room than the word, and it decides each slot of WaitFree's log.
//
//   waitless::CasWordConsensus<std::uint32_t> slot;
//   std::uint32_t agreed = slot.decide(me, 7);
//
// Wait-free: one step. Zero stands for "undecided", so proposing it throws std::invalid_argument.
// What the winner did before proposing happens before any call that reports its word.

#ifndef WAITLESS_CONSENSUS_CAS_WORD_H_
#define WAITLESS_CONSENSUS_CAS_WORD_H_

#include <concepts>
#include <cstddef>
#include <stdexcept>

#include "waitless/consensus/consensus.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/thread.h"

namespace waitless {

template <std::unsigned_integral Word, MemoryPolicy Memory = NativeMemory>
class CasWordConsensus {
 public:
  using Value = Word;
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = Progress::wait_free;
  static constexpr Word undecided = 0;

  // The protocol treats all threads alike, so it has no use for the index.
  Word decide(Thread /*me*/, Word mine) {
    const Word earlier = race(mine);
    return earlier == undecided ? mine : earlier;
  }

  // Proposes, and says whether this very call decided. Of several that propose one word, one wins.
  bool win(Word mine) { return race(mine) == undecided; }

  // The decided word or `undecided`, without proposing.
  [[nodiscard]] Word decision() const { return word_.load(); }

 private:
  Word race(Word mine) {
    if (mine == undecided) {
      throw std::invalid_argument("waitless: 0 cannot be proposed, as it stands for undecided");
    }
    Word earlier = undecided;
    word_.compare_exchange_strong(earlier, mine);  // Linearization point.
    return earlier;
  }

  typename Memory::template Atomic<Word> word_{undecided};
};

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_CAS_WORD_H_
