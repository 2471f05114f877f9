// Protocols that look right: the obvious ones for three threads, and those of the exercises of
// chapter 5 of Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed.

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>

#include "waitless/consensus/queue.h"
#include "waitless/consensus/rmw.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/objects/queue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::consensus_attempts {
namespace {

using Sim = SimulatedMemory;

template <std::size_t threads>
struct Attempt {
  using Value = int;  // Never 0, which stands for no proposal.
  static constexpr std::size_t max_threads = threads;

  std::array<Sim::Atomic<int>, threads> proposed;
};

struct QueueOfThree {
  bool won() { return *queue.dequeue(); }

  primitives::Queue<bool, Sim> queue{{true, false, false}};
};

// A loser knows that it lost, but not to whom. It guesses.
template <Race Object>
struct ThreeInARace : Attempt<3> {
  int decide(Thread me, int mine) {
    proposed[me.index()].store(mine);
    if (race.won()) return mine;
    const int next = proposed[(me.index() + 1) % 3].load();
    return next != 0 ? next : proposed[(me.index() + 2) % 3].load();
  }

  Object race = Object();
};

// Exercise 5.11.
struct ProposeLate : Attempt<2> {
  int decide(Thread me, int mine) {
    const bool won = race.won();
    proposed[me.index()].store(mine);
    return won ? mine : proposed[1 - me.index()].load();
  }

  internal::QueueRace<Sim> race;
};

// Exercise 5.6. Thread 0 runs three times as fast.
struct RacingRegisters : Attempt<2> {
  int decide(Thread me, int mine) {
    constexpr std::array speed{3, 1};
    const std::size_t i = me.index();
    const std::size_t j = 1 - i;
    proposed[i].store(mine);
    for (int here = speed[i];; here += speed[i]) {
      position[i].store(here);
      if (here > position[j].load() + speed[j]) return mine;
      if (here < position[j].load()) return proposed[j].load();
    }
  }

  std::array<Sim::Atomic<int>, 2> position;
};

// Exercise 5.27. Tails changes nothing, so a scheduler that sees the coin can run a thread until it
// has heads, as it will with probability 1. To that scheduler the coin always shows heads.
enum class Coin : std::uint8_t { tossed, awaited };

template <Coin coin>
struct CopyOnHeads : Attempt<2> {
  int decide(Thread me, int mine) {
    proposed[me.index()].store(mine);
    Sim::Atomic<int>& other = proposed[1 - me.index()];
    bool tails = false;  // A second in a row would show nothing new.
    while (other.load() != 0 && other.load() != mine) {
      tails = coin == Coin::tossed && !tails && Sim::choose(2) == 0;
      if (tails) continue;
      mine = other.load();
      proposed[me.index()].store(mine);
    }
    return mine;
  }
};

template <Consensus Protocol, Progress progress>
Claim claim() {
  return claims::consensus<Protocol>().with(progress);
}

const CheckOptions endless{.preemptions = 6, .step_bound = 40};

const Shelf shelf({
    {.name = "broken/queue-three-threads",
     .about = "The queue protocol with a second losing ticket; there is no fix (Herlihy et al., "
              "theorem 5.4.3)",
     .claim = claims::consensus<ThreeInARace<QueueOfThree>>,
     .options = {.threads = 3},
     .expected = "agreement"},
    {.name = "broken/test-and-set-three-threads",
     .about = "The test-and-set protocol with a third thread; there is no fix (Herlihy et al., "
              "theorem 5.7.3)",
     .claim = claims::consensus<ThreeInARace<internal::RmwRace<rmw::TestAndSet, Sim>>>,
     .options = {.threads = 3},
     .expected = "agreement"},
    {.name = "broken/queue-propose-late",
     .about = "The queue protocol, proposing after the race; the fix is to propose first",
     .claim = claims::consensus<ProposeLate>,
     .expected = "validity"},
    {.name = "broken/racing-registers",
     .about = "A race on registers that may never be won; the fix is a stronger primitive",
     .claim = claims::consensus<RacingRegisters>,
     .options = endless,
     .expected = "wait-freedom"},
    {.name = "exercise/5.6-safety",
     .about = "Do the racing registers keep agreement and validity?",
     .claim = claim<RacingRegisters, Progress::obstruction_free>,
     .options = endless},
    {.name = "exercise/5.6-progress",
     .about = "Are the racing registers wait-free?",
     .claim = claims::consensus<RacingRegisters>,
     .options = endless,
     .expected = "wait-freedom"},
    {.name = "exercise/5.11",
     .about = "May the queue protocol propose after it dequeues?",
     .claim = claims::consensus<ProposeLate>,
     .expected = "validity"},
    {.name = "exercise/5.27-safety",
     .about = "Does copying the other's preference on heads keep agreement and validity?",
     .claim = claim<CopyOnHeads<Coin::tossed>, Progress::obstruction_free>,
     .options = endless},
    {.name = "exercise/5.27-progress",
     .about = "Does copying on heads end, against a scheduler that waits for heads?",
     .claim = claim<CopyOnHeads<Coin::awaited>, Progress::lock_free>,
     .options = endless,
     .expected = "lock-freedom"},
});

}  // namespace
}  // namespace waitless::catalogue::consensus_attempts
