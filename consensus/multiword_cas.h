// Consensus for any number of threads from DCAS, NCAS or kCSS, each of which contains
// compare-and-swap.
//
//   waitless::DcasConsensus<std::string> name(/*threads=*/8);
//
// At most two calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_MULTIWORD_CAS_H_
#define WAITLESS_CONSENSUS_MULTIWORD_CAS_H_

#include <concepts>
#include <cstddef>

#include "waitless/consensus/election.h"
#include "waitless/objects/multiword_cas.h"

namespace waitless {
namespace internal {

// Cell 0 holds the winner's index plus one. Cell 1 stays 0, for those that need a second.
template <Storable Cells>
class MultiwordElection {
 public:
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = Cells::progress;

  explicit MultiwordElection(std::size_t /*threads*/) : cells_({0, 0}) {}

  Thread elect(Thread me) {
    return claim({.index = 0, .expected = 0, .desired = me.index() + 1})
               ? me
               : Thread(cells_.read(0) - 1);
  }

 private:
  bool claim(const CellChange<std::size_t>& change) {
    if constexpr (requires { &Cells::dcas; }) {
      return cells_.dcas(change, {1, 0, 0});
    } else if constexpr (requires { &Cells::kcss; }) {
      return cells_.kcss(change, {{1, 0}});
    } else {
      return cells_.ncas({change});
    }
  }

  Cells cells_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using DcasConsensus =
    ConsensusByElection<Value, internal::MultiwordElection<primitives::Dcas<std::size_t, Memory>>,
                        Memory>;

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using NcasConsensus =
    ConsensusByElection<Value, internal::MultiwordElection<primitives::Ncas<std::size_t, Memory>>,
                        Memory>;

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using KcssConsensus =
    ConsensusByElection<Value, internal::MultiwordElection<primitives::Kcss<std::size_t, Memory>>,
                        Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_MULTIWORD_CAS_H_
