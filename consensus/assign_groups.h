// Consensus for 2m - 2 threads from m-assignment, which can do no more (Herlihy, Wait-free
// synchronization, 1991). Two groups of m - 1 each elect a champion by the pairwise protocol. Then
// each thread signs its own cell and one that it shares with each member of the other group, and
// the group of the first to sign wins.
//
//   waitless::GroupAssignmentConsensus<std::string, 3> name(4);
//
// O(m) calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_ASSIGN_GROUPS_H_
#define WAITLESS_CONSENSUS_ASSIGN_GROUPS_H_

#include <array>
#include <concepts>
#include <cstddef>

#include "waitless/consensus/assign_pairwise.h"
#include "waitless/consensus/election.h"
#include "waitless/consensus/internal/signatures.h"
#include "waitless/registers/storage.h"

namespace waitless {
namespace internal {

template <std::size_t width, MemoryPolicy Memory>
  requires(width >= 2)
class GroupElection {
  using Heat = PairwiseElection<width, Memory>;

 public:
  static constexpr std::size_t max_threads = (2 * width) - 2;
  static constexpr Progress progress = Heat::progress;

  explicit GroupElection(std::size_t threads)
      : bounds_{0, (threads + 1) / 2, threads},
        heats_{Heat(bounds_[1]), Heat(threads - bounds_[1])},
        champion_of_(threads),
        cells_(threads) {}

  Thread elect(Thread me) {
    const std::size_t group = me.index() < bounds_[1] ? 0 : 1;
    const std::size_t first = bounds_[group];
    champion_of_[me.index()].write(first + heats_[group].elect(Thread(me.index() - first)).index());
    cells_.sign(me, bounds_[1 - group], bounds_[2 - group]);
    return Thread(champion_of_[of_first_group(me)].read());
  }

 private:
  // Some thread that has signed, from the group that signed first. One from each group meet, and
  // the later drops out. The first of all never does, so its group is the one that is left.
  [[nodiscard]] std::size_t of_first_group(Thread me) const {
    std::size_t low = next_signer(me, bounds_[0], bounds_[1]);
    std::size_t high = next_signer(me, bounds_[1], bounds_[2]);
    while (low < bounds_[1] && high < bounds_[2]) {
      if (cells_.came_before(low, high)) {
        high = next_signer(me, high + 1, bounds_[2]);
      } else {
        low = next_signer(me, low + 1, bounds_[1]);
      }
    }
    return low < bounds_[1] ? low : high;
  }

  [[nodiscard]] std::size_t next_signer(Thread me, std::size_t from, std::size_t end) const {
    while (from < end && from != me.index() && !cells_.has_signed(from)) ++from;
    return from;
  }

  std::array<std::size_t, 3> bounds_;  // Group g has the threads from bounds_[g] up to the next.
  std::array<Heat, 2> heats_;
  Array<typename Memory::template Plain<std::size_t>, Memory> champion_of_;
  Signatures<width, Memory> cells_;
};

}  // namespace internal

template <std::copy_constructible Value, std::size_t width, MemoryPolicy Memory = NativeMemory>
using GroupAssignmentConsensus =
    ConsensusByElection<Value, internal::GroupElection<width, Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_ASSIGN_GROUPS_H_
