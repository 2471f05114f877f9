// Every protocol, once. A line here makes a catalogue entry, and a row of
// experiments/catalogue/matrix.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_CONSENSUS_PROTOCOLS_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_CONSENSUS_PROTOCOLS_H_

#include <boost/hana/tuple.hpp>
#include <concepts>
#include <cstddef>
#include <string_view>

#include "waitless/consensus/assign_2_of_3.h"
#include "waitless/consensus/assign_groups.h"
#include "waitless/consensus/assign_pairwise.h"
#include "waitless/consensus/bounded_cas.h"
#include "waitless/consensus/cas.h"
#include "waitless/consensus/ll_sc.h"
#include "waitless/consensus/memory_move.h"
#include "waitless/consensus/memory_swap.h"
#include "waitless/consensus/multiword_cas.h"
#include "waitless/consensus/obstruction_free.h"
#include "waitless/consensus/peek_queue.h"
#include "waitless/consensus/priority_queue.h"
#include "waitless/consensus/queue.h"
#include "waitless/consensus/randomized.h"
#include "waitless/consensus/rmw.h"
#include "waitless/consensus/set.h"
#include "waitless/consensus/sliding_window.h"
#include "waitless/consensus/stack.h"
#include "waitless/consensus/sticky_bits.h"
#include "waitless/consensus/tournament.h"

namespace waitless::catalogue {

struct ProtocolFacts {
  std::string_view name;
  std::size_t threads;  // To check it with.
  // The operation that is pending in its critical states. Registers have no such states.
  std::string_view decided_by;
  std::string_view about;
};

template <template <class, class> class Family>
struct ProtocolRow : ProtocolFacts {
  template <std::copy_constructible Value, MemoryPolicy Memory>
  using Protocol = Family<Value, Memory>;
};

template <template <class, class> class Family>
constexpr ProtocolRow<Family> row(std::string_view name, std::size_t threads,
                                  std::string_view decided_by, std::string_view about) {
  return {{name, threads, decided_by, about}};
}

// Fixes the size of a protocol that has one.
template <template <class, std::size_t, class> class Family, std::size_t size>
struct Sized {
  template <std::copy_constructible Value, MemoryPolicy Memory>
  using Protocol = Family<Value, size, Memory>;
};

template <std::copy_constructible Value, MemoryPolicy Memory>
using StickyTournament =
    TournamentConsensus<Value, BinaryContest<StickyBitConsensus<Memory>>, Memory>;

// clang-format off
inline constexpr auto protocols = boost::hana::make_tuple(
    row<QueueConsensus>("queue", 2, "dequeue", "From a FIFO queue (Herlihy et al., 5.4)"),
    row<StackConsensus>("stack", 2, "pop", "From a stack (Herlihy et al., exercise 5.7)"),
    row<PriorityQueueConsensus>("priority-queue", 2, "remove_min", "From a priority queue"),
    row<SetConsensus>("set", 2, "add", "From a set"),
    row<TestAndSetConsensus>("test-and-set", 2, "test_and_set",
        "From test-and-set (Herlihy et al., 5.6)"),
    row<SwapConsensus>("swap", 2, "swap", "From swap (Herlihy et al., 5.6)"),
    row<FetchAndAddConsensus>("fetch-and-add", 2, "fetch_and_add",
        "From fetch-and-add (Herlihy et al., 5.6)"),
    row<Assign23Consensus>("assign-2-of-3", 2, "assign",
        "From (2, 3)-assignment (Herlihy et al., theorem 5.5.1)"),
    row<Sized<PairwiseAssignmentConsensus, 3>::Protocol>("assign-pairwise", 3, "assign",
        "From (3, 6)-assignment (Herlihy et al., theorem 5.5.2)"),
    row<Sized<GroupAssignmentConsensus, 3>::Protocol>("assign-2m-2", 4, "assign",
        "Four threads from 3-assignment (Herlihy 1991)"),
    row<Sized<BoundedCasConsensus, 3>::Protocol>("bounded-cas", 3, "compare_and_swap",
        "From a CAS that works 3 times (Herlihy et al., exercise 5.24)"),
    row<Sized<SlidingWindowConsensus, 3>::Protocol>("sliding-window", 3, "write",
        "From a register that keeps its last 3 writes (Mostefaoui et al.)"),
    row<CasConsensus>("cas", 8, ".cas(", "From compare-and-swap (Herlihy et al., 5.8)"),
    row<LlScConsensus>("ll-sc", 4, "store_conditional", "From strong LL/SC"),
    row<WeakLlScConsensus>("weak-ll-sc", 3, "store_conditional", "From LL/SC that may fail"),
    row<MemoryMoveConsensus>("memory-move", 3, "move", "From memory-to-memory move (Herlihy 1991)"),
    row<MemorySwapConsensus>("memory-swap", 3, "swap", "From memory-to-memory swap (Herlihy 1991)"),
    row<PeekQueueConsensus>("peek-queue", 4, "enqueue",
        "From a queue with peek (Herlihy et al., exercise 5.8)"),
    row<DcasConsensus>("dcas", 3, "dcas", "From compare-and-swap on two cells"),
    row<NcasConsensus>("ncas", 3, "ncas", "From compare-and-swap on any cells"),
    row<KcssConsensus>("kcss", 3, "kcss", "From k-compare, single-swap"),
    row<StickyBitsConsensus>("sticky-bits", 3, "write",
        "Multi-valued from binary, on sticky bits (Herlihy et al., exercise 5.12)"),
    row<StickyTournament>("tournament", 3, "write",
        "From team consensus, on sticky bits (Herlihy et al., exercise 5.19)"),
    row<ObstructionFreeConsensus>("obstruction-free", 2, "",
        "From registers, by ballots (Gafni and Lamport)"),
    row<RandomizedConsensus>("randomized", 2, "",
        "From registers and coins, however they fall (Aspnes and Herlihy)"));
// clang-format on

}  // namespace waitless::catalogue

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_CONSENSUS_PROTOCOLS_H_
