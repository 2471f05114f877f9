// Usage: waitless_planted_mutants [MUTANT DEPTH ENTRY...]
// With no arguments, lists the entries that must hold. Otherwise checks each in turn with that
// mutant on, until one does not hold. A line for each has the verdict, the steps, the cause and,
// after mutant 0, which is none, the mutants whose code ran, with tabs between.

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <iostream>
#include <span>
#include <string>
#include <string_view>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/deep/faults/mutant.h"
#include "waitless/proofs/check.h"

namespace {

using waitless::catalogue::Entry;

// "quick" is what the tests run, and "default" what `waitless check` does. "random" has six times
// the schedules of "quick", and leaves out the adversaries.
waitless::Report check_at(const Entry& entry, std::string_view depth) {
  waitless::CheckOptions options =
      depth == "default" ? entry.options : entry.quick.value_or(entry.options);
  waitless::Claim claim = entry.claim();
  options.limits.memory = std::size_t{1} << 30U;
  // A mutant may make a search, or the shrinking of its counterexample, all but endless.
  if (waitless::mutant::chosen != 0)
    options.limits.time = std::chrono::seconds(depth == "default" ? 120 : 10);
  if (depth == "random") {
    options.search = waitless::Search::random;
    options.samples *= 6;
    options.seed = 2;
    options.shard = {};
    claim = claim.with(waitless::Progress::none);
  }
  return waitless::check(claim, options);
}

}  // namespace

int main(int argc, char** argv) {
  namespace mutant = waitless::mutant;
  const std::span arguments(argv, static_cast<std::size_t>(argc));
  if (arguments.size() < 4) {
    for (const Entry& entry : waitless::catalogue::entries()) {
      if (entry.expected.empty() && entry.name.starts_with("universal/"))
        std::cout << entry.name << (entry.quick ? " deeper\n" : "\n");
    }
    return 0;
  }
  mutant::chosen = std::stoul(arguments[1]);
  for (const char* name : arguments.subspan(3)) {
    mutant::reached = {};
    const waitless::Report report = check_at(waitless::catalogue::find(name), arguments[2]);
    std::string cause = report.reason;
    if (report.counterexample)
      cause = report.violated() + ": " + report.counterexample->explanation;
    std::ranges::replace(cause, '\n', ' ');
    std::cout << name_of(report.verdict) << '\t' << report.steps << '\t' << cause << '\t';
    for (std::size_t number = 0; number < mutant::reached.size(); ++number) {
      if (mutant::reached[number]) std::cout << number << ' ';
    }
    std::cout << '\n' << std::flush;
    if (report.holds()) continue;
    if (mutant::chosen == 0) std::cerr << report;
    break;  // What a faulty run has left behind must not count against the next entry.
  }
}
