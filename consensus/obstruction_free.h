// Obstruction-free consensus from read-write registers alone, for any number of threads: Paxos in
// shared memory (Gafni and Lamport, Disk Paxos, with one disk).
//
//   waitless::ObstructionFreeConsensus<std::string> name(/*threads=*/8);
//
// A call that runs alone ends within two ballots of O(n) steps each. Calls that overlap may spoil
// each other's ballots for ever, as with any protocol from registers.

#ifndef WAITLESS_CONSENSUS_OBSTRUCTION_FREE_H_
#define WAITLESS_CONSENSUS_OBSTRUCTION_FREE_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>

#include "waitless/consensus/election.h"
#include "waitless/registers/storage.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class BallotElection {
 public:
  static constexpr std::size_t max_threads = std::size_t{1} << 16U;
  static constexpr Progress progress = Progress::obstruction_free;

  explicit BallotElection(std::size_t threads) : entered_(threads), voted_(threads) {}

  Thread elect(Thread me) {
    const std::size_t threads = entered_.size();
    for (std::uint64_t highest = 0;;) {
      const std::uint64_t ballot = (((highest / threads) + 1) * threads) + me.index();
      entered_[me.index()].store(ballot);
      // A lower ballot that succeeds has voted by now, and every later vote is for its candidate.
      const std::uint64_t latest = largest(voted_);
      highest = largest(entered_);
      if (highest != ballot) continue;
      const std::size_t candidate = latest == 0 ? me.index() : latest % max_threads;
      voted_[me.index()].store((ballot * max_threads) + candidate);
      highest = largest(entered_);
      if (highest == ballot) return Thread(candidate);
    }
  }

 private:
  using Registers = Array<typename Memory::template Atomic<std::uint64_t>, Memory>;

  static std::uint64_t largest(const Registers& registers) {
    std::uint64_t most = 0;
    for (const auto& each : registers) most = std::max(most, each.load());
    return most;
  }

  Registers entered_;  // Each thread's last ballot. No two threads use the same.
  Registers voted_;    // Its last vote: a ballot, and below it a candidate.
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using ObstructionFreeConsensus =
    ConsensusByElection<Value, internal::BallotElection<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_OBSTRUCTION_FREE_H_
