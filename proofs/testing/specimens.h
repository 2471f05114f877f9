// Small concurrent objects, right and wrong, and their descriptions.

#ifndef WAITLESS_PROOFS_TESTING_SPECIMENS_H_
#define WAITLESS_PROOFS_TESTING_SPECIMENS_H_

#include <array>
#include <atomic>

#include "waitless/consensus/consensus.h"
#include "waitless/objects/description.h"
#include "waitless/proofs/claims.h"

namespace waitless::test {

using Sim = SimulatedMemory;
using Int = Sim::Atomic<int>;

struct Cell {
  void write(int next) { value = next; }
  int read() const { return value; }
  int value = 0;
};

inline auto cell() {
  return describe<Cell>(mutator(
                            "write", [](auto& r, int v) { r.write(v); }, values(1, 2))
                            .only_for({0}),
                        observer("read", [](auto& r) { return r.read(); }));
}

// Counts modulo 2, so that it has few states.
struct Parity {
  int flip() { return std::exchange(value, 1 - value); }
  int value = 0;
};

inline auto parity() {
  return describe<Parity>(mutator("flip", [](auto& p) { return p.flip(); }));
}

struct RetryingParity {
  int flip() {
    int seen = value.load();
    while (!value.compare_exchange_strong(seen, 1 - seen)) continue;
    return seen;
  }
  Int value;
};

struct RacyParity {
  int flip() {
    const int seen = bit.load();
    bit.store(1 - seen);
    return seen;
  }
  Int bit;
};

template <std::memory_order taking = std::memory_order_acquire>
struct SpinLock {
  void lock() {
    while (held.exchange(true, taking)) continue;
  }
  void unlock() { held.store(false, std::memory_order_release); }
  Sim::Atomic<bool> held;
};

// The winner of a test-and-set is known only to itself, so with three threads the losers must
// guess.
struct GuessingConsensus {
  using Value = int;
  static constexpr std::size_t max_threads = unbounded_threads;
  int decide(Thread me, int mine) {
    proposed[me.index()].store(mine);
    if (taken.exchange(1) == 0) return mine;
    for (std::size_t other = 0; other < 3; ++other) {
      if (const int theirs = other == me.index() ? 0 : proposed[other].load(); theirs != 0)
        return theirs;
    }
    return 0;
  }
  std::array<Int, 3> proposed;
  Int taken;
};

}  // namespace waitless::test

#endif  // WAITLESS_PROOFS_TESTING_SPECIMENS_H_
