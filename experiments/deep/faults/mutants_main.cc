// Usage: waitless_planted_mutants [MUTANT ENTRY]
// With no arguments, lists the entries that must hold. Otherwise checks one with that mutant on,
// and prints the verdict. After mutant 0, which is none, it also prints the mutants whose code ran.

#include <cstddef>
#include <iostream>
#include <span>
#include <string>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/deep/faults/mutant.h"
#include "waitless/proofs/check.h"

int main(int argc, char** argv) {
  namespace mutant = waitless::mutant;
  const std::span arguments(argv, static_cast<std::size_t>(argc));
  if (arguments.size() != 3) {
    for (const auto& entry : waitless::catalogue::entries()) {
      if (entry.expected.empty() && entry.name.starts_with("universal/"))
        std::cout << entry.name << '\n';
    }
    return 0;
  }
  mutant::chosen = std::stoul(arguments[1]);
  const auto& entry = waitless::catalogue::find(arguments[2]);
  const waitless::Report report = waitless::check(entry.claim(), entry.options);
  std::cout << name_of(report.verdict) << '\n' << report.violated() << report.reason << '\n';
  for (std::size_t number = 0; number < mutant::reached.size(); ++number) {
    if (mutant::reached[number]) std::cout << number << ' ';
  }
  if (mutant::chosen == 0 && !report.holds()) std::cerr << report;
}
