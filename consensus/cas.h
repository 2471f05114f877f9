// Consensus on any copyable value, from compare-and-swap (Herlihy, Shavit, Luchangco and Spear,
// The Art of Multiprocessor Programming, 2nd ed., section 5.8).
//
//   waitless::CasConsensus<std::string> name(/*threads=*/8);
//   std::string agreed = name.decide(waitless::Thread(3), "mine");
//
// Wait-free: one compare-and-swap and three plain accesses. Each thread must use an index of its
// own. An index out of range throws std::out_of_range and a second call std::logic_error.

#ifndef WAITLESS_CONSENSUS_CAS_H_
#define WAITLESS_CONSENSUS_CAS_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "waitless/consensus/cas_word.h"
#include "waitless/consensus/consensus.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/storage.h"
#include "waitless/registers/thread.h"

namespace waitless {

template <std::copy_constructible Proposal, MemoryPolicy Memory = NativeMemory>
class CasConsensus {
 public:
  using Value = Proposal;
  static constexpr std::size_t max_threads = unbounded_threads;

  explicit CasConsensus(std::size_t threads) : proposed_(threads) {}

  Value decide(Thread me, Value mine) {
    check_first_call(me);
    // Before the race, so that the losers find it.
    proposed_[me.index()].modify().emplace(std::move(mine));
    const std::size_t winner = race_.decide(me, me.index() + 1) - 1;
    return *proposed_[winner].read();
  }

 private:
  void check_first_call(Thread me) const {
    if (me.index() >= proposed_.size()) {
      throw std::out_of_range("waitless: thread " + std::to_string(me.index()) +
                              " called a consensus object made for " +
                              std::to_string(proposed_.size()) + " threads");
    }
    if (proposed_[me.index()].read().has_value()) {
      throw std::logic_error("waitless: thread " + std::to_string(me.index()) +
                             " called decide() twice on one consensus object");
    }
  }

  Array<typename Memory::template Plain<std::optional<Value>>, Memory> proposed_;
  CasWordConsensus<std::size_t, Memory> race_;
};

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_CAS_H_
