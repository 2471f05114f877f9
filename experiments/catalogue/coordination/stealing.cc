// Work-stealing deques, and the fork-join scheduler.

#include <array>
#include <cstddef>
#include "waitless/experiments/baselines/stealing/bounded_deque.h"
#include "waitless/experiments/baselines/stealing/scheduler.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/coordination/deque_calls.h"
#include "waitless/experiments/catalogue/coordination/program.h"

namespace waitless::catalogue::coordination::stealing {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

Claim bounded(Fault fault) {
  using Deque = BoundedWorkStealingDeque<int, Sim>;
  return claims::linearizable([fault](std::size_t) { return Deque(16, fault); },
                              deque_calls({1, 2}))
      .with(Deque::progress);
}

Claim unbounded(Fault fault) {
  using Deque = WorkStealingDeque<int, Sim>;
  return claims::linearizable([fault](std::size_t) { return Deque(fault); }, deque_calls({1, 2}))
      .with(Deque::progress);
}

// Each task runs once, after what came before its fork and before what follows its join.
Claim forks_and_joins() {
  struct State {
    Scheduler<Sim> scheduler;
    std::array<Sim::Plain<int>, 3> runs{};
  };
  const auto compute = [](State& state, Thread /*me*/) {
    for (Sim::Plain<int>& runs : state.runs) runs.write(0);
    state.scheduler.run([&](Worker<Sim>& worker) {
      worker.for_each(0, state.runs.size(), [&](std::size_t task) { ++state.runs[task].modify(); });
    });
    for (const Sim::Plain<int>& runs : state.runs)
      require(runs.read() == 1, "termination", "run() returns before each task has run once.");
    state.scheduler.stop();
  };
  const auto serve = [](State& state, Thread me) { state.scheduler.serve(me); };
  return roles<State>("run() returns when each task has run once",
                      [](std::size_t threads) { return State{Scheduler<Sim>(threads)}; },
                      {{"run(), stop()", compute}, {"serve()", serve}});
}

// The owner and a thief reach for the same value, which is not the last when the owner looks.
const Scenario two_steals{.before = {"push_bottom(1)", "push_bottom(2)"},
                          .threads = {{"pop_bottom()"}, {"pop_top()", "pop_top()"}},
                          .after = {"pop_bottom()", "pop_top()"}};

// A slot is used again while a thief is about to take its old value.
const Scenario slot_reused{
    .before = {"push_bottom(1)"},
    .threads = {{"pop_bottom()", "push_bottom(2)"}, {"pop_top()", "empty()"}},
    .after = {"pop_bottom()", "pop_top()"}};

// The unbounded deque grows twice under a thief.
const Scenario growth{
    .before = {"push_bottom(1)"},
    .threads = {{"push_bottom(2)", "push_bottom(1)", "pop_bottom()"}, {"pop_top()", "pop_top()"}},
    .after = {"pop_bottom()", "pop_top()"}};

const CheckOptions races{.scenarios = {two_steals, slot_reused, growth}, .max_states = 0};

const Shelf shelf({
    {.name = "deque/bounded-work-stealing",
     .about = "The work-stealing deque of Arora, Blumofe and Plaxton (book 16.5.1)",
     .claim = [] { return bounded(Fault::none); },
     .options = {.max_states = 0}},
    {.name = "deque/bounded-work-stealing-races",
     .about = "deque/bounded-work-stealing, where the owner and a thief want the same value",
     .claim = [] { return bounded(Fault::none); },
     .options = races},
    {.name = "deque/work-stealing",
     .about = "The work-stealing deque of Chase and Lev, with two thieves (book 16.5.2)",
     .claim = [] { return unbounded(Fault::none); },
     .options = {.threads = 3, .max_scenarios = 16, .effort = 200'000, .max_states = 0}},
    {.name = "deque/work-stealing-races",
     .about = "deque/work-stealing, where the owner and a thief want the same value, and it grows",
     .claim = [] { return unbounded(Fault::none); },
     .options = races},
    {.name = "pool/fork-join",
     .about = "A work-stealing pool runs each of 3 tasks once, and stops (book 16.4)",
     .claim = forks_and_joins,
     .options = {.effort = 100'000}},
    {.name = "broken/deque-empty-inverted",
     .about = "Book figure 16.10's isEmpty() is true if there is a task; the fix is to negate it",
     .claim = [] { return bounded(Fault::empty_inverted); },
     .options = races,
     .expected = "linearizability"},
    {.name = "broken/deque-bottom-not-reset",
     .about = "Book figure 16.11 resets the top alone once all is stolen; the fix is to reset both",
     .claim = [] { return bounded(Fault::bottom_not_reset); },
     .options = races,
     .expected = "linearizability"},
    {.name = "broken/deque-top-read-once",
     .about =
         "Book figure 16.14's isEmpty() can see a task that is gone; the fix is to read the top "
         "again",
     .claim = [] { return unbounded(Fault::top_read_once); },
     .options = races,
     .expected = "linearizability"},
    {.name = "broken/deque-release-store",
     .about = "deque/work-stealing, lowering the bottom with release; the fix is sequential "
              "consistency",
     .claim = [] { return unbounded(Fault::weak_orders); },
     .options = races,
     .expected = "linearizability"},
});

}  // namespace
}  // namespace waitless::catalogue::coordination::stealing
