// A stateless search is sound only if the code does the same when it is run again.

#include <optional>
#include <vector>

#include "waitless/proofs/internal/mix.h"
#include "waitless/proofs/internal/search/path.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {

Outcome compare_two_runs(Runner& runner, const Plan& plan, const Rules& rules) {
  Path path;
  std::vector<std::uint64_t> results;
  for (const bool again : {false, true}) {
    runner.start(plan, rules, Waiting::sleeps);
    if (const auto failure = path.retrace(runner)) return *failure;  // At first it is empty.
    for (std::uint32_t lane = 0; runner.enabled() != 0;) {
      if (again) return Outcome::irreproducible;
      if (runner.gives_way() || !has(runner.enabled(), lane))
        lane = next_after(runner.enabled(), lane);
      const Step& step = runner.step({lane});
      path.push(step, runner.loop());
    }
    results.push_back(0);
    for (const Call& call : runner.execution().calls())
      results.back() = mix_text(results.back(), call.result);
    if (const Outcome outcome = runner.finish();
        outcome != Outcome::covered && outcome != Outcome::cut)
      return outcome;
  }
  return results[0] == results[1] ? Outcome::covered : Outcome::irreproducible;
}

}  // namespace waitless::internal
