// Barriers and termination detection.

#include <array>
#include <cstddef>
#include "waitless/experiments/baselines/barriers/combining_tree.h"
#include "waitless/experiments/baselines/barriers/sense_reversing.h"
#include "waitless/experiments/baselines/barriers/static_tree.h"
#include "waitless/experiments/baselines/barriers/termination.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/coordination/barrier_claim.h"

namespace waitless::catalogue::coordination::barriers {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

template <Barrier Subject>
Claim among_three() {
  return barrier([](std::size_t threads) { return Subject(threads); }, 3);
}

Claim static_tree(std::size_t threads, Fault fault) {
  return barrier([fault](std::size_t size) { return StaticTreeBarrier<Sim>(size, 2, fault); },
                 threads);
}

// The claim of termination detection: each task runs once, every thread leaves, and none leaves
// before every task has ended. Thread 0 starts with task 0, and each task but the last makes the
// next.
Claim detects_termination(std::size_t threads, Fault fault) {
  static constexpr std::size_t tasks = 3;
  struct State {
    State(std::size_t threads, Fault own) : barrier(threads, own), deques(threads) {
      deques.of(Thread(0)).push_bottom(0);
    }

    TerminationBarrier<Sim> barrier;
    Deques<int, Sim> deques;
    std::array<Sim::Plain<int>, tasks> runs;
  };
  const auto work = [](State& state, Thread me) {
    state.barrier.work(me, state.deques, [&](int task) {
      const auto index = static_cast<std::size_t>(task);
      if (index + 1 < tasks) state.deques.of(me).push_bottom(task + 1);
      ++state.runs[index].modify();
    });
    for (const Sim::Plain<int>& runs : state.runs)
      require(runs.read() == 1, "termination", "A thread leaves before each task has run once.");
  };
  return roles<State>("no thread leaves before each task has run once",
                      [fault](std::size_t size) { return State(size, fault); },
                      {threads, {"work()", work}});
}

const Shelf shelf({
    {.name = "barrier/sense-reversing",
     .about = "No thread passes the sense-reversing barrier early, in 3 phases (book 18.3)",
     .claim = among_three<SenseReversingBarrier<Sim>>},
    {.name = "barrier/combining-tree",
     .about = "No thread passes the combining tree barrier early, in 3 phases (book 18.4)",
     .claim = among_three<CombiningTreeBarrier<Sim>>},
    {.name = "barrier/static-tree",
     .about = "No thread passes the static tree barrier early, in 3 phases (book 18.5)",
     .claim = [] { return static_tree(3, Fault::none); }},
    {.name = "barrier/static-tree-inner-node",
     .about = "barrier/static-tree with four threads, so that one has both a parent and a child",
     .claim = [] { return static_tree(4, Fault::none); }},
    {.name = "barrier/termination",
     .about =
         "Work-stealing threads leave when all of 3 tasks have ended, and no sooner (book 18.6)",
     .claim = [] { return detects_termination(2, Fault::none); },
     .options = {.effort = 100'000}},
    {.name = "barrier/termination-two-thieves",
     .about = "barrier/termination with three threads",
     .claim = [] { return detects_termination(3, Fault::none); },
     .options = {.search = Search::random, .samples = 2000}},
    {.name = "broken/static-tree-plain-sense",
     .about = "Book figure 18.8's sense is not volatile; the fix is release and acquire",
     .claim = [] { return static_tree(3, Fault::weak_orders); },
     .expected = "data race"},
    {.name = "broken/termination-counted-twice",
     .about =
         "Book figures 18.12 and 18.13 each count a thread as active; the fix is to count once",
     .claim = [] { return detects_termination(2, Fault::counted_twice); },
     .expected = "deadlock-freedom"},
    {.name = "broken/termination-starts-at-zero",
     .about = "Book 18.6's text starts with no thread active; the fix is to start with all",
     .claim = [] { return detects_termination(3, Fault::starts_at_zero); },
     .options = {.search = Search::random, .samples = 2000},
     .expected = "termination"},
});

}  // namespace
}  // namespace waitless::catalogue::coordination::barriers
