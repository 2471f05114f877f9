// The register constructions, each on the weakest base that it allows, and all of them stacked.

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/registers/claims.h"
#include "waitless/registers/atomic_mrmw.h"
#include "waitless/registers/atomic_mrsw.h"
#include "waitless/registers/atomic_srsw.h"
#include "waitless/registers/base.h"
#include "waitless/registers/regular_boolean.h"
#include "waitless/registers/regular_multivalued.h"
#include "waitless/registers/safe_mrsw.h"

namespace waitless::catalogue::register_constructions {
namespace {

using Sim = SimulatedMemory;
using SafeBit = SafeRegister<BooleanDomain, Sim>;
using RegularBit = RegularBooleanRegister<SafeMrswRegister<SafeBit>>;
using StampedCell = AtomicRegister<Stamped<int>, Sim>;

// With stamps for one call by each of two threads.
using TowerValues = StampedDomain<StampedDomain<StampedDomain<BooleanDomain, 2>, 1>, 2>;
using Tower = AtomicMrmwRegister<
    AtomicMrswRegister<AtomicSrswRegister<RegularMultivaluedRegister<TowerValues, RegularBit>>>>;

const Shelf shelf({
    {.name = "register/safe-mrsw",
     .about = "A safe register for many readers, from one for each (Herlihy et al., 4.2.1)",
     .claim = [] { return register_claim<SafeMrswRegister<SafeBit>>(Kind::safe, {false, true}); },
     .options = {.threads = 3}},
    {.name = "register/regular-boolean",
     .about = "A regular bit from a safe one (Herlihy et al., 4.2.2)",
     .claim =
         [] {
           return register_claim<RegularBooleanRegister<SafeBit>>(Kind::regular, {false, true});
         },
     .options = {.threads = 3}},
    {.name = "register/regular-multivalued",
     .about = "A regular register of three values from regular bits (Herlihy et al., 4.2.3)",
     .claim =
         [] {
           return register_claim<
               RegularMultivaluedRegister<RangeDomain<3>, RegularRegister<bool, Sim>>>(
               Kind::regular, {2, 0, 1});
         },
     .options = {.threads = 3, .max_scenarios = 12, .effort = 100'000}},
    {.name = "register/atomic-srsw",
     .about = "An atomic register for one reader, from a regular one (Herlihy et al., 4.2.4)",
     .claim =
         [] {
           return register_claim<AtomicSrswRegister<RegularRegister<Stamped<int>, Sim>>>(
               Kind::atomic, {0, 1, 2}, Users::one_reader);
         },
     .options = {.calls = 3}},
    {.name = "register/atomic-mrsw",
     .about = "An atomic register whose readers tell each other (Herlihy et al., 4.2.5)",
     .claim =
         [] { return register_claim<AtomicMrswRegister<StampedCell>>(Kind::atomic, {0, 1, 2}); },
     .options = {.threads = 3, .max_scenarios = 12, .effort = 100'000}},
    {.name = "register/atomic-mrmw",
     .about = "An atomic register for many writers (Herlihy et al., 4.2.6)",
     .claim =
         [] {
           return register_claim<AtomicMrmwRegister<StampedCell>>(Kind::atomic, {0, 1, 2},
                                                                  Users::many);
         },
     .options = {.threads = 3, .max_scenarios = 12, .effort = 100'000}},
    {.name = "register/tower",
     .about = "All six constructions stacked: an atomic bit for many writers, from safe bits",
     .claim = [] { return register_claim<Tower>(Kind::atomic, {false, true}, Users::many); },
     .options = {.scenarios = {{.threads = {{"write(true)"}, {"read()"}}},
                               {.threads = {{"write(true)"}, {"write(false)"}}}},
                 .effort = 0,
                 .preemptions = 1,
                 .max_states = 0}},
    {.name = "broken/mrsw-without-helping",
     .about = "An atomic copy for each reader (Herlihy et al., 4.2.5); the fix is that readers "
              "tell each other",
     .claim =
         [] {
           return register_claim<SafeMrswRegister<AtomicRegister<int, Sim>>>(Kind::atomic, {0, 1});
         },
     .options = {.threads = 3},
     .expected = "linearizability"},
    {.name = "broken/safe-claimed-regular",
     .about = "A safe bit, held to regularity; the fix is to skip writes that change nothing",
     .claim = [] { return register_claim<SafeBit>(Kind::regular, {false, true}); },
     .expected = "regularity"},
    {.name = "broken/regular-claimed-atomic",
     .about = "A regular bit, held to atomicity; the fix is a stamp",
     .claim =
         [] { return register_claim<RegularRegister<bool, Sim>>(Kind::atomic, {false, true}); },
     .expected = "linearizability"},
});

}  // namespace
}  // namespace waitless::catalogue::register_constructions
