// The constructions around a set. Its keys are unrelated, so `waitless properties` can ask whether
// calls on different keys meet.

#include <cstddef>
#include "waitless/experiments/baselines/locks/locked.h"
#include "waitless/experiments/baselines/locks/mcs.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"
#include "waitless/universal/lock_free.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/textbook_lock_free.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::catalogue::constructed {
namespace {

using Sim = SimulatedMemory;
using Bits = unsigned;

// Returns whether the key was there.
struct Assign {
  bool operator()(Bits& bits, unsigned key) const {
    const bool was_there = (bits >> key & 1U) != 0;
    bits ^= was_there == present ? 0 : 1U << key;
    return was_there;
  }

  bool present;
};

auto calls() {
  return describe<Bits>(
      mutator("add", Assign{true}, values(1U, 2U)),
      mutator("remove", Assign{false}, values(1U, 2U)),
      observer(
          "contains", [](Bits bits, unsigned key) { return (bits >> key & 1U) != 0; },
          values(1U, 2U)));
}

template <Construction Object>
Claim made_by() {
  // The calls before and after a scenario come from one more thread.
  const auto make = [](std::size_t threads) { return Object(0, {.max_threads = threads + 1}); };
  return claims::linearizable(make, calls()).with(Object::progress);
}

// A log so short that a few dozen calls go round it.
template <Construction Object>
Claim made_by_log() {
  const auto make = [](std::size_t threads) {
    return Object(0, {.max_threads = threads + 1, .max_wait = {}},
                  {.min_entries = 4, .max_entries = 4});
  };
  return claims::linearizable(make, calls()).with(Object::progress);
}

Claim locked() {
  using Object = baselines::Locked<Bits, baselines::McsLock, Sim>;
  return claims::linearizable([](std::size_t threads) { return Object(0, threads); }, calls())
      .with(Object::progress);
}

const CheckOptions bounds{.max_scenarios = 4,
                          .effort = 0,
                          .preemptions = 1,
                          .samples = 20,
                          .step_bound = 2000,
                          .max_states = 0};

const Shelf shelf({
    {.name = "set/by-lock",
     .about = "A set behind the MCS lock, with update() and read()",
     .claim = locked,
     .options = {.max_scenarios = 8}},
    {.name = "set/by-wait-free",
     .about = "A set in WaitFree, with four entries a segment",
     .claim = made_by_log<WaitFree<Bits, Sim>>,
     .options = bounds},
    {.name = "set/by-lock-free",
     .about = "A set in LockFree, with four entries a segment",
     .claim = made_by_log<LockFree<Bits, Sim>>,
     .options = bounds},
    {.name = "set/by-wait-free-copy",
     .about = "A set in WaitFreeByCopy",
     .claim = made_by<WaitFreeByCopy<Bits, Sim>>,
     .options = bounds},
    {.name = "set/by-lock-free-copy",
     .about = "A set in LockFreeByCopy",
     .claim = made_by<LockFreeByCopy<Bits, Sim>>,
     .options = bounds},
    {.name = "set/by-textbook-wait-free",
     .about = "A set in TextbookWaitFree",
     .claim = made_by<TextbookWaitFree<Bits, CasConsensus, Sim>>,
     .options = bounds},
    {.name = "set/by-textbook-lock-free",
     .about = "A set in TextbookLockFree",
     .claim = made_by<TextbookLockFree<Bits, CasConsensus, Sim>>,
     .options = bounds},
});

}  // namespace
}  // namespace waitless::catalogue::constructed
