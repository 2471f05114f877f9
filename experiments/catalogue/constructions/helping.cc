// Exercise 6.7 of Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd
// ed., asks whether a thread may append its own node first and help afterwards. If it then helps
// once a round, a thread can starve: that is exercise/6.7. This is the other reading.

#include <cstddef>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/constructions/claims.h"
#include "waitless/universal/textbook_wait_free.h"

namespace waitless::catalogue::helping {
namespace {

using Slot = TextbookWaitFree<long, CasConsensus, SimulatedMemory>::Slot;
using Log = internal::textbook::Log<Slot, SimulatedMemory>;

// A caller appends its own node, and then each announced one, before it returns. So once a node is
// announced, each other thread appends at most one of its own ahead of it. The heads may be one
// node behind, which makes n + 1 rounds for each of the n nodes.
struct HelpUntilDone : internal::textbook::AppendWithHelp {
  static std::size_t append(Log& log, Thread me, Log::Node* mine) {
    log.announce[me.index()].store(mine);
    std::size_t rounds = finish(log, me, mine);
    for (const auto& announced : log.announce) rounds += finish(log, me, announced.load());
    return rounds;
  }

  static std::size_t finish(Log& log, Thread me, Log::Node* node) {
    if (node->seq.load() != 0) return 0;
    auto& head = log.head[me.index()];
    head.store(log.max_head());
    std::size_t rounds = 0;
    for (; node->seq.load() == 0; ++rounds) {
      expect(rounds <= log.threads(), "a node took more than n + 1 rounds");
      log.extend(me, head.load(), node);
    }
    return rounds;
  }
};

const Shelf shelf({
    {.name = "exercise/6.7-until-done",
     .about = "Is it wait-free to append one's own node first, and then every announced one?",
     .claim = construction_claim<
         internal::textbook::Textbook<long, Slot, HelpUntilDone, SimulatedMemory>>,
     .options = {.threads = 3,
                 .max_scenarios = 4,
                 .effort = 0,
                 .preemptions = 1,
                 .step_bound = 20'000,
                 .max_states = 0}},
});

}  // namespace
}  // namespace waitless::catalogue::helping
