// The textbook constructions, and the changes to them that the exercises of chapter 6 of Herlihy,
// Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., ask about.

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "waitless/consensus/assign_pairwise.h"
#include "waitless/consensus/queue.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/constructions/claims.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/textbook_lock_free.h"
#include "waitless/universal/textbook_wait_free.h"

namespace waitless::catalogue::textbook {
namespace {

using Sim = SimulatedMemory;
using internal::textbook::AppendRule;
using internal::textbook::AppendUnaided;
using internal::textbook::AppendWithHelp;
using Slot = TextbookWaitFree<long, CasConsensus, Sim>::Slot;
using Log = internal::textbook::Log<Slot, Sim>;
using Node = Log::Node;

template <AppendRule Rule>
using Changed = internal::textbook::Textbook<long, Slot, Rule, Sim>;

template <std::copy_constructible Value, MemoryPolicy Memory>
using ThreeByAssignment = PairwiseAssignmentConsensus<Value, 3, Memory>;

// Where a call can starve, its rivals make thousands, and must not replay the whole log for each.
template <Construction Object, Progress progress = Object::progress>
Claim with_cursor() {
  const auto make = [](std::size_t threads) {
    return Object(0, {.max_threads = threads}, Replay::from_cursor);
  };
  return claims::linearizable(make, order_in_digits()).with(progress);
}

// Asserts that no call takes more than n + `extra` rounds.
template <AppendRule Rule, std::size_t extra>
struct Counted : Rule {
  static std::size_t append(Log& log, Thread me, Node* mine) {
    const std::size_t rounds = Rule::append(log, me, mine);
    expect(rounds <= log.threads() + extra, "a call took too many rounds");
    return rounds;
  }
};

// Exercise 6.4.
template <AppendRule Rule>
struct SentinelZero : Rule {
  static constexpr std::uint64_t first_seq = 0;
};

// Exercise 6.5.
struct OwnHeadOnly : AppendUnaided {
  static std::size_t append(Log& log, Thread me, Node* mine) {
    std::size_t rounds = 0;
    for (; mine->seq.load() == 0; ++rounds) log.extend(me, log.head[me.index()].load(), mine);
    return rounds;
  }
};

// Exercise 6.7. Each try for its own node is followed by one for whoever's turn it then is.
struct HelpAfterwards : AppendWithHelp {
  static std::size_t append(Log& log, Thread me, Node* mine) {
    auto& head = log.head[me.index()];
    log.announce[me.index()].store(mine);
    head.store(log.max_head());
    std::size_t rounds = 0;
    for (; mine->seq.load() == 0; ++rounds) {
      log.extend(me, head.load(), mine);
      Node* before = head.load();
      if (Node* help = log.whose_turn(before, nullptr)) log.extend(me, before, help);
    }
    if (head.load()->seq.load() < mine->seq.load()) head.store(mine);
    return rounds;
  }
};

// Exercise 6.9.
struct NoLastStore : AppendWithHelp {
  static std::size_t append(Log& log, Thread me, Node* mine) {
    auto& head = log.head[me.index()];
    log.announce[me.index()].store(mine);
    head.store(log.max_head());
    std::size_t rounds = 0;
    for (; mine->seq.load() == 0; ++rounds) {
      Node* before = head.load();
      log.extend(me, before, log.whose_turn(before, mine));
    }
    return rounds;
  }
};

// The log alone. When append() returns, the node is linked after all that came before, and the
// caller's head is no further back, which the bound on the next call's rounds relies on.
template <AppendRule Rule>
struct Appending {
  static Claim claim() {
    return claims::program<Appending>({[](Appending& all) { all.append(0, 0); },
                                       [](Appending& all) {
                                         all.append(1, 1);
                                         all.append(1, 2);
                                       }},
                                      [](Appending& all) {
                                        expect(all.append(0, 3) == 1,
                                               "a call that is alone takes more rounds");
                                      })
        .with(Rule::progress);
  }

  std::size_t append(std::size_t thread, std::size_t index) {
    Node* const mine = &nodes[index];
    const std::size_t rounds = Rule::append(log, Thread(thread), mine);
    std::uint64_t seq = Rule::first_seq;
    for (const Node* node = &log.tail; node != mine; ++seq) {
      node = node->next.load(std::memory_order_relaxed);
      expect(node != nullptr, "the log has a gap before a node that is in it");
    }
    expect(mine->seq.load(std::memory_order_relaxed) == seq, "a node has the wrong number");
    if constexpr (Rule::progress == Progress::wait_free) {
      expect(rounds <= log.threads() + 1, "a call took too many rounds");
      expect(log.head[thread].load()->seq.load() >= seq, "a call leaves its head behind its node");
    }
    return rounds;
  }

  Log log{2, [](std::size_t threads) { return Slot(threads); }, Rule::first_seq};
  Array<Node, Sim> nodes{4, log};
};

// A call that has been starved has a long log to replay, so the bound on its steps is generous.
constexpr std::size_t long_replay = 20'000;
const CheckOptions two{.max_scenarios = 4, .effort = 0, .step_bound = long_replay, .max_states = 0};
const CheckOptions starving{
    .threads = 3, .max_scenarios = 1, .effort = 0, .preemptions = 0, .max_states = 0};
const CheckOptions three{.threads = 3,
                         .max_scenarios = 4,
                         .effort = 0,
                         .preemptions = 1,
                         .step_bound = long_replay,
                         .max_states = 0};
const CheckOptions overtaken{
    .scenarios = {{.threads = {{"append(1)"}, {"append(2)", "append(2)", "append(2)"}}}},
    .effort = 0,
    .preemptions = 3,
    .step_bound = long_replay,
    .max_states = 0};

const Shelf shelf({
    {.name = "universal/textbook-lock-free",
     .about = "TextbookLockFree over compare-and-swap (Herlihy et al., figure 6.4)",
     .claim = with_cursor<TextbookLockFree<long, CasConsensus, Sim>>,
     .options = three,
     .quick = sampled(three, 30, 7)},
    {.name = "universal/textbook-wait-free",
     .about = "TextbookWaitFree over compare-and-swap (Herlihy et al., figure 6.6)",
     .claim = construction_claim<TextbookWaitFree<long, CasConsensus, Sim>>,
     .options = three,
     .quick = sampled(three, 30, 7)},
    {.name = "universal/textbook-from-queue",
     .about = "TextbookWaitFree for two threads, over a FIFO queue",
     .claim = construction_claim<TextbookWaitFree<long, QueueConsensus, Sim>>,
     .options = two,
     .quick = sampled(two, 30, 5)},
    {.name = "universal/textbook-from-assignment",
     .about = "TextbookWaitFree for three threads, over multiple assignment",
     .claim = construction_claim<TextbookWaitFree<long, ThreeByAssignment, Sim>>,
     .options = three,
     .quick = sampled(three, 30, 7)},
    {.name = "universal/textbook-rounds",
     .about =
         "No call of TextbookWaitFree takes more than n + 1 rounds (Herlihy et al., theorem 6.4.6)",
     .claim = construction_claim<Changed<Counted<AppendWithHelp, 1>>>,
     .options = overtaken,
     .quick = sampled(overtaken, 50, 7)},
    {.name = "universal/textbook-rounds-three",
     .about = "The same bound of n + 1 rounds, for three threads",
     .claim = construction_claim<Changed<Counted<AppendWithHelp, 1>>>,
     .options = three,
     .quick = sampled(three, 30, 7)},
    {.name = "universal/textbook-log",
     .about = "The log of TextbookWaitFree is linked and numbered in order when a call returns",
     .claim = Appending<AppendWithHelp>::claim,
     .options = {.effort = 0},
     .quick = sampled({}, 500)},
    {.name = "universal/textbook-log-lock-free",
     .about = "The log of TextbookLockFree is linked and numbered in order when a call returns",
     .claim = Appending<AppendUnaided>::claim,
     .options = {.effort = 0},
     .quick = sampled({}, 300)},
    {.name = "broken/textbook-in-n-rounds",
     .about = "TextbookWaitFree, held to n rounds; the right bound is n + 1",
     .claim = construction_claim<Changed<Counted<AppendWithHelp, 0>>>,
     .options = overtaken,
     .expected = "assertion"},
    {.name = "broken/lock-free-claimed-wait-free",
     .about = "TextbookLockFree, held to wait-freedom; the fix is helping",
     .claim = with_cursor<TextbookLockFree<long, CasConsensus, Sim>, Progress::wait_free>,
     .options = {.max_scenarios = 1, .effort = 0, .preemptions = 0, .max_states = 0},
     .expected = "wait-freedom"},
    {.name = "exercise/6.4-lock-free",
     .about = "Does the lock-free construction work if the sentinel's number is 0?",
     .claim = with_cursor<Changed<SentinelZero<AppendUnaided>>>,
     .options = two,
     .quick = sampled(two, 30, 5)},
    {.name = "exercise/6.4-wait-free",
     .about = "Does the wait-free construction work if the sentinel's number is 0?",
     .claim = construction_claim<Changed<SentinelZero<AppendWithHelp>>>,
     .options = two,
     .expected = "exception"},
    {.name = "exercise/6.5",
     .about = "Does the lock-free construction work if a thread looks only at its own head?",
     .claim = with_cursor<Changed<OwnHeadOnly>>,
     .options = two,
     .quick = sampled(two, 30, 5)},
    {.name = "exercise/6.7",
     .about = "Is the construction wait-free if a thread tries its own node before it helps?",
     .claim = with_cursor<Changed<HelpAfterwards>>,
     .options = starving,
     .expected = "wait-freedom"},
    {.name = "exercise/6.9",
     .about = "Does the wait-free construction work without its last write to the head?",
     .claim = construction_claim<Changed<NoLastStore>>,
     .options = three,
     .quick = sampled(three, 30, 7)},
});

}  // namespace
}  // namespace waitless::catalogue::textbook
