// An entry for each line of protocols.h, and approximate agreement.

#include "waitless/experiments/catalogue/consensus/protocols.h"

#include <algorithm>
#include <array>
#include <boost/hana/for_each.hpp>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>

#include "waitless/consensus/approximate.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::consensus_protocols {
namespace {

void shelve(const ProtocolFacts& facts, Claim (*claim)(), Progress progress) {
  // Runs of the others need not end, so they cannot all be tried.
  const CheckOptions options =
      progress == Progress::wait_free
          ? CheckOptions{.threads = facts.threads, .effort = 100'000'000}
          : CheckOptions{
                .threads = facts.threads, .effort = 0, .preemptions = 4, .step_bound = 100};
  const Shelf shelf({{.name = "consensus/" + std::string(facts.name),
                      .about = std::string(facts.about),
                      .claim = [=] { return claim().with(progress); },
                      .options = options}});
}

const bool shelved = [] {
  boost::hana::for_each(protocols, []<Storable Row>(const Row& row) {
    using Protocol = typename Row::template Protocol<int, SimulatedMemory>;
    shelve(row, &claims::consensus<Protocol>, Protocol::progress);
  });
  return true;
}();

// Two rounds halve the spread twice, and no further.
struct Levels {
  static constexpr double epsilon = 0.3;

  double decide(std::size_t me, double mine) {
    return *(results[me] = agreement.decide(Thread(me), mine));
  }

  void judge() const {
    for (const std::optional<double> one : results) {
      expect(!one || (*one >= 0 && *one <= 1), "a result is outside the proposals");
      for (const std::optional<double> other : results) {
        expect(!one || !other || std::abs(*one - *other) <= epsilon,
               "two results are too far apart");
      }
    }
  }

  ApproximateAgreement<SimulatedMemory> agreement{3, {.low = 0, .high = 1, .epsilon = epsilon}};
  std::array<std::optional<double>, 3> results;
};

const Shelf approximate({
    {.name = "consensus/approximate",
     .about = "Three threads come within 0.3 of each other, from registers (Herlihy et al., "
              "exercise 5.14)",
     .claim =
         [] {
           return claims::program<Levels>({[](Levels& levels) { return levels.decide(0, 0); },
                                           [](Levels& levels) { return levels.decide(1, 1); },
                                           [](Levels& levels) { return levels.decide(2, 1); }},
                                          [](Levels& levels) { levels.judge(); })
               .with(Progress::wait_free);
         },
     .options = {.threads = 3}},
});

}  // namespace
}  // namespace waitless::catalogue::consensus_protocols
