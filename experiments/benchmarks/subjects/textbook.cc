// The textbook constructions over each protocol. Over compare-and-swap they are as a user has them.
// The other protocols share one compiled construction, for an allocation and a virtual call a node.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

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
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/lab/internal/subjects/wrapped.h"
#include "waitless/universal/textbook_lock_free.h"
#include "waitless/universal/textbook_wait_free.h"

namespace waitless::internal::bench {

using textbook::Link;

struct Decider {
  virtual ~Decider() = default;
  virtual Link* decide(Thread me, Link* mine) = 0;
};

template <Consensus Protocol>
struct DeciderBy final : Decider {
  explicit DeciderBy(std::size_t threads) : protocol(threads) {}
  Link* decide(Thread me, Link* mine) override { return protocol.decide(me, mine); }
  static std::unique_ptr<Decider> create(std::size_t threads) {
    return std::make_unique<DeciderBy>(threads);
  }

  Protocol protocol;
};

// Of the subject being measured: only one exists at a time.
static std::unique_ptr<Decider> (*create_decider)(std::size_t) = nullptr;

template <std::same_as<Link*> Proposal, MemoryPolicy>
struct AnyProtocol {
  using Value = Proposal;
  static constexpr std::size_t max_threads = unbounded_threads;

  explicit AnyProtocol(std::size_t threads) : decider(create_decider(threads)) {}
  Value decide(Thread me, Value mine) { return decider->decide(me, mine); }

  std::unique_ptr<Decider> decider;
};

namespace {

template <WrapsState Object>
struct BuildLogged {
  Object operator()(const Setup& setup) const {
    create_decider = create;
    return Object(setup.workload.initial, {.max_threads = setup.threads}, replay);
  }

  std::unique_ptr<Decider> (*create)(std::size_t);
  Replay replay;
};

// A node has room for every thread, and none is freed.
std::uint64_t calls_in_log(const Cell& cell) { return 1'000'000 / (1 + cell.threads); }

template <WrapsState Object, Consensus Protocol, Replay replay = Replay::from_cursor>
Subject logged(const std::string& name, Progress rule, bool usual = false) {
  return {
      .name = name,
      .family = "textbook",
      .progress = weakest(rule, progress_of<Protocol>),
      .make = general<Wrapped<Object>>(BuildLogged<Object>{DeciderBy<Protocol>::create, replay}),
      .usual = usual,
      .max_threads = std::min(Protocol::max_threads, most_threads),
      .max_calls = calls_in_log};
}

template <Consensus Protocol>
Registration over(const std::string& name) {
  return Registration({logged<TextbookWaitFree<State, AnyProtocol>, Protocol>(
                           "TextbookWaitFree/" + name, Progress::wait_free),
                       logged<TextbookLockFree<State, AnyProtocol>, Protocol>(
                           "TextbookLockFree/" + name, Progress::lock_free)});
}

using Cas = CasConsensus<Link*>;

const Registration textbook_subjects[] = {
    Registration(
        {logged<TextbookWaitFree<State>, Cas>("TextbookWaitFree/cas", Progress::wait_free, true),
         logged<TextbookLockFree<State>, Cas>("TextbookLockFree/cas", Progress::lock_free),
         logged<TextbookWaitFree<State>, Cas, Replay::whole_log>("TextbookWaitFree/cas/whole-log",
                                                                 Progress::wait_free)}),
    over<LlScConsensus<Link*>>("ll-sc"),
    over<WeakLlScConsensus<Link*>>("weak-ll-sc"),
    over<StickyBitsConsensus<Link*>>("sticky-bits"),
    over<MemoryMoveConsensus<Link*>>("memory-move"),
    over<MemorySwapConsensus<Link*>>("memory-swap"),
    over<PeekQueueConsensus<Link*>>("peek-queue"),
    over<DcasConsensus<Link*>>("dcas"),
    over<NcasConsensus<Link*>>("ncas"),
    over<KcssConsensus<Link*>>("kcss"),
    over<BoundedCasConsensus<Link*, 4>>("bounded-cas"),
    over<SlidingWindowConsensus<Link*, 4>>("sliding-window"),
    over<PairwiseAssignmentConsensus<Link*, 3>>("assign-pairwise"),
    over<GroupAssignmentConsensus<Link*, 3>>("assign-groups"),
    over<Assign23Consensus<Link*>>("assign-2-of-3"),
    over<TestAndSetConsensus<Link*>>("test-and-set"),
    over<SwapConsensus<Link*>>("swap"),
    over<FetchAndAddConsensus<Link*>>("fetch-and-add"),
    over<QueueConsensus<Link*>>("queue"),
    over<StackConsensus<Link*>>("stack"),
    over<PriorityQueueConsensus<Link*>>("priority-queue"),
    over<SetConsensus<Link*>>("set"),
    over<RandomizedConsensus<Link*>>("randomized"),
    over<ObstructionFreeConsensus<Link*>>("obstruction-free"),
};

}  // namespace
}  // namespace waitless::internal::bench
