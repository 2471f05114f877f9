// Randomized consensus from read-write registers alone, for any number of threads (Aspnes and
// Herlihy, Fast randomized consensus using shared memory, 1990, with independent coins). Threads
// race through rounds, follow the leaders when those agree, and otherwise toss a coin.
//
//   waitless::RandomizedConsensus<std::string> name(/*threads=*/8);
//
// Agreement and validity hold however the coins fall. Each call ends with probability 1, even
// against a scheduler that sees every past toss, though in an expected number of rounds that is
// exponential in n. Whatever the coins do it is obstruction-free, and `progress` says that.

#ifndef WAITLESS_CONSENSUS_RANDOMIZED_H_
#define WAITLESS_CONSENSUS_RANDOMIZED_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>

#include "waitless/consensus/internal/proposals.h"
#include "waitless/consensus/multivalued.h"
#include "waitless/consensus/thread_count.h"
#include "waitless/registers/storage.h"

namespace waitless {

template <MemoryPolicy Memory = NativeMemory>
class RandomizedBinaryConsensus {
 public:
  using Value = bool;
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = Progress::obstruction_free;

  explicit RandomizedBinaryConsensus(ThreadCount<max_threads> threads)
      : proposed_(threads.value()), stances_(threads.value()) {}

  bool decide(Thread me, bool mine) {
    proposed_.propose(me, mine);
    std::uint64_t round = 1;
    std::uint64_t prefer = mine ? yes : no;
    while (true) {
      stances_[me.index()].store((round * 4) + prefer);
      const Survey seen = survey(round, prefer);
      if (seen.is_settled) return prefer == yes;
      if (seen.leaders_prefer != neither) {
        prefer = seen.leaders_prefer;
        ++round;
      } else if (prefer != neither) {
        prefer = neither;  // Warns the others before the toss, and looks again.
      } else {
        prefer = Memory::choose(2) == 0 ? no : yes;
        ++round;
      }
    }
  }

 private:
  // The bitwise "and" of preferences is the one that they share, or neither.
  static constexpr std::uint64_t neither = 0;
  static constexpr std::uint64_t no = 1;
  static constexpr std::uint64_t yes = 2;

  struct Survey {
    std::uint64_t leaders_prefer = neither;
    bool is_settled = false;  // Nobody is ahead, and whoever disagrees is two rounds behind.
  };

  [[nodiscard]] Survey survey(std::uint64_t my_round, std::uint64_t mine) const {
    Survey seen{.is_settled = mine != neither};
    std::uint64_t lead = 0;
    for (const auto& each : stances_) {
      const std::uint64_t stance = each.load();
      const std::uint64_t round = stance / 4;
      const std::uint64_t prefer = stance % 4;
      if (round > my_round || (prefer != mine && round + 2 > my_round)) seen.is_settled = false;
      if (round >= lead) seen.leaders_prefer = round > lead ? prefer : seen.leaders_prefer & prefer;
      lead = std::max(lead, round);
    }
    return seen;
  }

  internal::Proposals<bool, Memory> proposed_;
  Array<typename Memory::template Atomic<std::uint64_t>, Memory> stances_;  // Round and preference.
};

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using RandomizedConsensus = MultivaluedConsensus<Value, RandomizedBinaryConsensus<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_RANDOMIZED_H_
