// The shipped constructions, with logs and patience so small that a few calls reach every path.

#include <chrono>
#include <cstddef>
#include <cstdint>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/objects/description.h"
#include "waitless/proofs/claims.h"
#include "waitless/universal/lock_free.h"
#include "waitless/universal/wait_free.h"

namespace waitless::catalogue {
namespace {

// Each result shows the whole order so far.
auto digits() {
  return describe<long>(
      mutator(
          "append",
          [](long& number, int digit) { return number = (number * 10 + digit) % 1'000'000'007; },
          values(1, 2)),
      observer("get", [](long number) { return number; }));
}

struct Variant {
  std::uint32_t fast_rounds;  // With none, every update asks for help.
  bool by_replay;             // Checkpoints as for a large object.
  bool lends;                 // A seat goes on loan after two calls.
};

template <Construction Object>
Claim tiny(Variant variant, Progress progress = Object::progress) {
  const internal::Tuning tuning{.min_slots = 3,
                                .max_slots = 3,
                                .fast_rounds = variant.fast_rounds,
                                .shorthands = 0,
                                .slow_copy = std::chrono::seconds(variant.by_replay ? 0 : 1),
                                .stride = 1,
                                .takeover_lag = 1,
                                .max_spins = 0,
                                .aside_looks = 0,
                                .handover_lag = 1,
                                .turn = {},
                                .max_yields = 1,
                                .lending_calls = variant.lends ? 1U : 0U,
                                .passes = 2,  // So that three threads run out of them.
                                .idle_check_calls = variant.lends ? 4U : 2U,
                                .idle_after = {}};
  const auto make = [tuning](std::size_t threads) {
    return Object(0, {.max_threads = threads}, tuning);
  };
  return claims::linearizable(make, digits()).with(progress);
}

using Helped = WaitFree<long, SimulatedMemory>;
using Unhelped = LockFree<long, SimulatedMemory>;

// Two types of update compete for one code, and a negative argument needs a record anyway.
Claim in_shorthand() {
  const auto make = [](std::size_t threads) {
    return Helped(0, {.max_threads = threads},
                  {.min_slots = 4,
                   .max_slots = 4,
                   .fast_rounds = 2,
                   .shorthands = 1,
                   .max_spins = 0,
                   .aside_looks = 0});
  };
  const auto arithmetic = describe<long>(
      mutator(
          "add", [](long& number, int more) { return number += more; }, values(2, -1)),
      mutator("scramble", [](long& number) { return number = (number * 3 + 1) % 1'000'000'007; }));
  return claims::linearizable(make, arithmetic).with(Progress::wait_free);
}

// A loser stands aside at once, in segments with room to trail its rival.
Claim standing_aside() {
  const auto make = [](std::size_t threads) {
    return Helped(0, {.max_threads = threads},
                  {.min_slots = 5,
                   .max_slots = 5,
                   .fast_rounds = 2,
                   .shorthands = 0,
                   .max_spins = 0,
                   .patient_losses = 1,
                   .aside_looks = 2,
                   .busy_updates = 1});
  };
  return claims::linearizable(make, digits()).with(Progress::wait_free);
}

// Three threads, but never more than two in a call, one of which has a seat on loan.
template <std::uint32_t hopeful_scans>
struct Crowd {
  void await(int reached) const {
    while (stage.load() < reached) SimulatedMemory::spin_hint();
  }
  void look() const {
    object.read([](long /*number*/) {});
  }

  Helped object{
      0, {.max_threads = 2}, {.min_slots = 3, .hopeful_scans = hopeful_scans, .lending_calls = 1}};
  SimulatedMemory::Atomic<int> stage;
};

template <std::uint32_t hopeful_scans>
Claim exact_limit() {
  using Crowd = Crowd<hopeful_scans>;
  const auto first = [](Crowd& crowd) {
    crowd.object.read([&](long /*number*/) {
      crowd.stage.store(1);
      crowd.await(2);
    });
    crowd.stage.store(3);
  };
  const auto regular = [](Crowd& crowd) {
    crowd.await(1);
    crowd.look();
    crowd.look();
    crowd.stage.store(2);
    crowd.await(3);
    crowd.look();
  };
  const auto newcomer = [](Crowd& crowd) {
    crowd.await(2);
    crowd.look();
  };
  return claims::program<Crowd>({first, regular, newcomer});
}

const CheckOptions tuned_bounds{.max_scenarios = 8,
                                .effort = 0,
                                .preemptions = 1,
                                .samples = 300,
                                .crashes = 1,
                                .step_bound = 2000,
                                .max_states = 0};

// Long enough for loans to be made, used and recalled, or for a rival to make a run.
const CheckOptions longer_bounds = [] {
  CheckOptions options = tuned_bounds;
  options.calls = 4;
  options.max_scenarios = 4;
  return options;
}();

const Shelf tuned({
    {.name = "universal/wait-free",
     .about = "WaitFree, with three slots a segment and one round of the fast path",
     .claim = [] { return tiny<Helped>({1, false, false}); },
     .options = tuned_bounds},
    {.name = "universal/wait-free-helping",
     .about = "WaitFree, with every update on the slow path",
     .claim = [] { return tiny<Helped>({0, false, false}); },
     .options = tuned_bounds},
    {.name = "universal/wait-free-large",
     .about = "WaitFree, reusing checkpoints as it does for a large object",
     .claim = [] { return tiny<Helped>({1, true, false}); },
     .options = tuned_bounds},
    {.name = "universal/wait-free-lending",
     .about = "WaitFree, lending seats at once, with three rounds of the fast path",
     .claim = [] { return tiny<Helped>({3, false, true}); },
     .options = longer_bounds},
    {.name = "universal/wait-free-shorthand",
     .about = "WaitFree, with small updates in their slots and others in records",
     .claim = in_shorthand,
     .options = tuned_bounds},
    {.name = "universal/wait-free-aside",
     .about = "WaitFree, standing aside for a rival after one lost slot",
     .claim = standing_aside,
     .options = longer_bounds},
    {.name = "universal/wait-free-max-threads",
     .about = "WaitFree refuses no call while at most max_threads are in one",
     .claim = exact_limit<1>,
     .options = {.threads = 3, .effort = 0, .preemptions = 1, .samples = 1000}},
    {.name = "universal/wait-free-seat-search",
     .about = "WaitFree keeps to max_threads when every search for a seat holds newcomers back",
     .claim = exact_limit<0>,
     .options = {.threads = 3, .effort = 0, .samples = 1000}},
    {.name = "universal/lock-free",
     .about = "LockFree, with three slots a segment and one round of the fast path",
     .claim = [] { return tiny<Unhelped>({1, false, true}); },
     .options = tuned_bounds},
    {.name = "broken/tuned-lock-free-claimed-wait-free",
     .about = "LockFree, held to WaitFree's claim; the fix is helping",
     .claim = [] { return tiny<Unhelped>({1, false, false}, Progress::wait_free); },
     .options = tuned_bounds,
     .expected = "wait-freedom"},
});

}  // namespace
}  // namespace waitless::catalogue
