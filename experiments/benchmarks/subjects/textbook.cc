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

// A protocol as data, so that the code that registers it is compiled once.
struct ProtocolRow {
  const char* name;
  std::unique_ptr<Decider> (*create)(std::size_t);
  Progress progress;
  std::size_t max_threads;
};

template <Consensus Protocol>
constexpr ProtocolRow row(const char* name) {
  return {name, DeciderBy<Protocol>::create, progress_of<Protocol>, Protocol::max_threads};
}

constexpr ProtocolRow cas_row = row<CasConsensus<Link*>>("cas");
constexpr ProtocolRow other_rows[] = {
    row<LlScConsensus<Link*>>("ll-sc"),
    row<WeakLlScConsensus<Link*>>("weak-ll-sc"),
    row<StickyBitsConsensus<Link*>>("sticky-bits"),
    row<MemoryMoveConsensus<Link*>>("memory-move"),
    row<MemorySwapConsensus<Link*>>("memory-swap"),
    row<PeekQueueConsensus<Link*>>("peek-queue"),
    row<DcasConsensus<Link*>>("dcas"),
    row<NcasConsensus<Link*>>("ncas"),
    row<KcssConsensus<Link*>>("kcss"),
    row<BoundedCasConsensus<Link*, 4>>("bounded-cas"),
    row<SlidingWindowConsensus<Link*, 4>>("sliding-window"),
    row<PairwiseAssignmentConsensus<Link*, 3>>("assign-pairwise"),
    row<GroupAssignmentConsensus<Link*, 3>>("assign-groups"),
    row<Assign23Consensus<Link*>>("assign-2-of-3"),
    row<TestAndSetConsensus<Link*>>("test-and-set"),
    row<SwapConsensus<Link*>>("swap"),
    row<FetchAndAddConsensus<Link*>>("fetch-and-add"),
    row<QueueConsensus<Link*>>("queue"),
    row<StackConsensus<Link*>>("stack"),
    row<PriorityQueueConsensus<Link*>>("priority-queue"),
    row<SetConsensus<Link*>>("set"),
    row<RandomizedConsensus<Link*>>("randomized"),
    row<ObstructionFreeConsensus<Link*>>("obstruction-free"),
};

template <WrapsState Object>
Subject logged(const std::string& construction, Progress rule, const ProtocolRow& protocol,
               Replay replay = Replay::from_cursor) {
  return {.name = construction + "/" + protocol.name +
                  (replay == Replay::whole_log ? "/whole-log" : ""),
          .family = "textbook",
          .progress = weakest(rule, protocol.progress),
          .make = general<Wrapped<Object>>(BuildLogged<Object>{protocol.create, replay}),
          .max_threads = std::min(protocol.max_threads, most_threads),
          .max_calls = calls_in_log};
}

Registration register_textbook() {
  const std::string wait_free = "TextbookWaitFree";
  const std::string lock_free = "TextbookLockFree";
  Subject usual = logged<TextbookWaitFree<State>>(wait_free, Progress::wait_free, cas_row);
  usual.usual = true;
  const Registration over_cas(
      {usual, logged<TextbookLockFree<State>>(lock_free, Progress::lock_free, cas_row),
       logged<TextbookWaitFree<State>>(wait_free, Progress::wait_free, cas_row,
                                       Replay::whole_log)});
  for (const ProtocolRow& protocol : other_rows) {
    const Registration both(
        {logged<TextbookWaitFree<State, AnyProtocol>>(wait_free, Progress::wait_free, protocol),
         logged<TextbookLockFree<State, AnyProtocol>>(lock_free, Progress::lock_free, protocol)});
  }
  return over_cas;
}

const Registration textbook_subjects = register_textbook();

}  // namespace
}  // namespace waitless::internal::bench
