// The copying constructions, and what they can do that a log cannot.

#include <cstddef>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/constructions/claims.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::catalogue::by_copy {
namespace {

using Sim = SimulatedMemory;

// Each thread adds a coin to a total, which must end as the sum of the coins that they were told.
template <Construction Object>
struct Tosses {
  void toss(std::size_t me) {
    told[me] = total.update([](long& sum) {
      const auto coin = static_cast<long>(Sim::choose(2));
      sum += coin;
      return coin;
    });
  }

  static Claim claim() {
    return claims::program<Tosses>(
        {[](Tosses& all) { all.toss(0); }, [](Tosses& all) { all.toss(1); }}, [](Tosses& all) {
          expect(all.total.snapshot() == all.told[0] + all.told[1],
                 "the total is not the sum of the tosses");
        });
  }

  Object total{0, {.max_threads = 2}};
  long told[2] = {};
};

const CheckOptions bounds{.max_scenarios = 4, .effort = 0, .crashes = 1, .max_states = 0};

const Shelf shelf({
    {.name = "universal/lock-free-by-copy",
     .about = "LockFreeByCopy (Herlihy 1993)",
     .claim = construction_claim<LockFreeByCopy<long, Sim>>,
     .options = bounds},
    {.name = "universal/wait-free-by-copy",
     .about = "WaitFreeByCopy (Fatourou and Kallimanis)",
     .claim = construction_claim<WaitFreeByCopy<long, Sim>>,
     .options = bounds},
    {.name = "broken/by-copy-claimed-wait-free",
     .about = "LockFreeByCopy, held to wait-freedom; the fix is to run the others' updates too",
     .claim = construction_claim<LockFreeByCopy<long, Sim>, Progress::wait_free>,
     .options = bounds,
     .expected = "wait-freedom"},
    {.name = "exercise/6.2",
     .about = "Does the textbook construction work for a class that tosses a coin?",
     .claim = Tosses<TextbookWaitFree<long, CasConsensus, Sim>>::claim,
     .expected = "assertion"},
    {.name = "exercise/6.3",
     .about = "Does WaitFreeByCopy work for a class that tosses a coin?",
     .claim = Tosses<WaitFreeByCopy<long, Sim>>::claim},
});

}  // namespace
}  // namespace waitless::catalogue::by_copy
