// The claim of a barrier: whatever any thread did before its k-th await() happens before whatever
// any does after its own k-th, and every await() returns.
//
//   check(barrier([](std::size_t threads) { return MyBarrier<SimulatedMemory>(threads); }, 3));
//
// A thread that passes early violates "barrier", one that passes in time but without the ordering
// has a "data race", and one that never passes violates "deadlock-freedom".

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_BARRIER_CLAIM_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_BARRIER_CLAIM_H_

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <vector>
#include "waitless/experiments/catalogue/coordination/program.h"

namespace waitless::catalogue::coordination {

template <class Type>
concept Barrier = requires(Type barrier, Thread me) { barrier.await(me); };

// Three phases use each sense of a sense-reversing barrier, and the first one again.
template <std::invocable<std::size_t> Make>
  requires Barrier<std::invoke_result_t<Make, std::size_t>>
Claim barrier(Make make, std::size_t threads, std::size_t phases = 3) {
  using Marks = Array<SimulatedMemory::Plain<bool>, SimulatedMemory>;
  struct State {
    std::invoke_result_t<Make, std::size_t> barrier;
    Marks arrived;
  };
  const auto pass = [=](State& state, Thread me) {
    auto& [barrier, arrived] = state;
    for (std::size_t phase = 0; phase < phases; ++phase) {
      arrived[phase * threads + me.index()].write(true);
      barrier.await(me);
      for (std::size_t other = 0; other < threads; ++other) {
        require(arrived[phase * threads + other].read(), "barrier",
                "A thread passes the barrier before another has reached it.");
      }
    }
  };
  return roles<State>("no thread passes a barrier before all have reached it",
                      [=](std::size_t) { return State{make(threads), Marks(phases * threads)}; },
                      {threads, {"await() " + to_text(phases) + " times", pass}});
}

}  // namespace waitless::catalogue::coordination

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_BARRIER_CLAIM_H_
