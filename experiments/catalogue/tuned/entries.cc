// The shipped constructions, under the small tunings of tunings.h.

#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/constructions/claims.h"
#include "waitless/experiments/catalogue/tuned/tunings.h"
#include "waitless/objects/description.h"
#include "waitless/proofs/claims.h"
#include "waitless/universal/internal/threads/call_guard.h"
#include "waitless/universal/lock_free.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_realtime.h"

namespace waitless::catalogue {
namespace {

using std::chrono::microseconds;

// The checker's clock moves on by a microsecond when it is read, so that is one spin.
template <Construction Object>
Claim tuned_claim(const internal::Tuning& tuning, microseconds max_wait = {},
                  Progress progress = Object::progress) {
  const auto make = [tuning, max_wait](std::size_t threads) {
    return Object(0, {.max_threads = threads, .max_wait = max_wait}, tuning);
  };
  return claims::linearizable(make, order_in_digits()).with(progress);
}

using Helped = WaitFree<long, SimulatedMemory>;
using Unhelped = LockFree<long, SimulatedMemory>;
using Realtime = WaitFreeRealtime<long, SimulatedMemory>;

// Two types of update, whose records differ in size, share an arena.
Claim with_mixed_records() {
  const auto make = [](std::size_t threads) {
    return Helped(0, {.max_threads = threads, .max_wait = {}}, tunings::roomy);
  };
  const auto arithmetic = describe<long>(
      mutator(
          "add", [](long& number, long more, long times) { return number += more * times; },
          values(2L, -1L), values(1L)),
      mutator("scramble", [](long& number) { return number = (number * 3 + 1) % 1'000'000'007; }));
  return claims::linearizable(make, arithmetic).with(Progress::wait_free);
}

template <std::uint32_t hopeful_scans>
struct ForTwo : Helped {
  ForTwo()
      : Helped(0, {.max_threads = 2, .max_wait = {}},
               {.min_entries = 3, .hopeful_scans = hopeful_scans}) {}
};

// The thread slots alone. With no advice to find it a free one, a newcomer always searches.
class SlotsForTwo {
 public:
  template <std::invocable<long> Look>
  void read(Look look) const {
    internal::CallGuard guard(slots_, internal::WithoutSlot());
    if (!guard.try_retake()) guard.take_any(0);
    look(0);
  }

 private:
  internal::Heap<SimulatedMemory> heap_;
  mutable internal::SlotTable<internal::ThreadSlot<SimulatedMemory>, SimulatedMemory> slots_{heap_,
                                                                                             2};
};

// Three threads, but never more than two in a call, one of which keeps returning to its slot.
template <std::default_initializable Object>
struct Crowd {
  void await(int reached) const {
    while (stage.load() < reached) SimulatedMemory::spin_hint();
  }
  void look() const {
    object.read([](long /*number*/) {});
  }

  Object object;
  SimulatedMemory::Atomic<int> stage;
};

template <std::default_initializable Object>
Claim exact_limit() {
  using Crowd = Crowd<Object>;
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

// Long enough for replicas to fall idle, or for a rival to have a turn.
const CheckOptions longer_bounds = [] {
  CheckOptions options = tuned_bounds;
  options.calls = 4;
  options.max_scenarios = 4;
  return options;
}();

const CheckOptions crowd_bounds{.threads = 3, .effort = 0, .samples = 1000};

// The names lending, shorthand, aside and seat-search are those of release 0.1, which scripts may
// use.
const Shelf tuned({
    {.name = "universal/wait-free",
     .about = "WaitFree, with three entries a segment and one round of the fast path",
     .claim = [] { return tuned_claim<Helped>(tunings::tiny); },
     .options = tuned_bounds,
     .quick = sampled(tuned_bounds, 30, 3)},
    {.name = "universal/wait-free-helping",
     .about = "WaitFree, with every update on the slow path",
     .claim = [] { return tuned_claim<Helped>(tunings::announced); },
     .options = tuned_bounds,
     .quick = sampled(tuned_bounds, 30, 3)},
    {.name = "universal/wait-free-large",
     .about = "WaitFree, reusing checkpoints as it does for a large object",
     .claim = [] { return tuned_claim<Helped>(tunings::large); },
     .options = tuned_bounds,
     .quick = sampled(tuned_bounds, 30, 3)},
    {.name = "universal/wait-free-lending",
     .about = "WaitFree, with callers that wait for one another's replica, and free idle ones",
     .claim = [] { return tuned_claim<Helped>(tunings::tidy, microseconds(2)); },
     .options = longer_bounds,
     .quick = sampled(longer_bounds, 30, 3)},
    {.name = "universal/wait-free-shorthand",
     .about = "WaitFree, with short and long records in one segment",
     .claim = with_mixed_records,
     .options = tuned_bounds,
     .quick = sampled(tuned_bounds, 30, 7)},
    {.name = "universal/wait-free-aside",
     .about = "WaitFree, with busy callers that back off, slow down and yield for one another",
     .claim = [] { return tuned_claim<Helped>(tunings::eager, microseconds(3)); },
     .options = longer_bounds,
     .quick = sampled(longer_bounds, 30, 3)},
    {.name = "universal/wait-free-max-threads",
     .about = "WaitFree refuses no call while at most max_threads are in one",
     .claim = exact_limit<ForTwo<1>>,
     .options = crowd_bounds,
     .quick = sampled(crowd_bounds, 200)},
    {.name = "universal/wait-free-seat-search",
     .about = "WaitFree keeps to max_threads when every search for a slot holds newcomers back",
     .claim = exact_limit<ForTwo<0>>,
     .options = crowd_bounds,
     .quick = sampled(crowd_bounds, 200)},
    {.name = "universal/thread-slots",
     .about = "No thread that returns to its slot makes another's search fail within max_threads",
     .claim = exact_limit<SlotsForTwo>,
     .options = crowd_bounds,
     .quick = sampled(crowd_bounds, 200)},
    {.name = "universal/wait-free-realtime",
     .about = "WaitFreeRealtime, with three entries a segment and one round of the fast path",
     .claim = [] { return tuned_claim<Realtime>(tunings::tiny); },
     .options = tuned_bounds,
     .quick = sampled(tuned_bounds, 30, 3)},
    {.name = "universal/wait-free-realtime-helping",
     .about = "WaitFreeRealtime, with every update on the slow path",
     .claim = [] { return tuned_claim<Realtime>(tunings::announced); },
     .options = tuned_bounds,
     .quick = sampled(tuned_bounds, 30, 3)},
    {.name = "universal/wait-free-realtime-spares",
     .about = "WaitFreeRealtime, with updates that wait for a reader's copy, and reuse spare ones",
     .claim = [] { return tuned_claim<Realtime>(tunings::tidy, microseconds(2)); },
     .options = longer_bounds,
     .quick = sampled(longer_bounds, 30, 3)},
    {.name = "universal/lock-free",
     .about = "LockFree, with three entries a segment and one round of the fast path",
     .claim = [] { return tuned_claim<Unhelped>(tunings::tiny); },
     .options = tuned_bounds,
     .quick = sampled(tuned_bounds, 30, 3)},
    {.name = "broken/tuned-lock-free-claimed-wait-free",
     .about = "LockFree, held to WaitFree's claim; the fix is helping",
     .claim = [] { return tuned_claim<Unhelped>(tunings::tiny, {}, Progress::wait_free); },
     .options = tuned_bounds,
     .expected = "wait-freedom",
     .quick = sampled(tuned_bounds, 1)},
});

}  // namespace
}  // namespace waitless::catalogue
