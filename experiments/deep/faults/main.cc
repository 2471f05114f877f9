// Checks the shipped constructions' entries until one is violated. scripts/plant-faults builds it
// against headers with a fault in them.

#include <iostream>
#include <thread>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/check.h"

int main() {
  using waitless::catalogue::Entry;
  for (const Entry& entry : waitless::catalogue::entries()) {
    if (!entry.expected.empty()) continue;
    waitless::CheckOptions options = entry.options;
    options.limits.jobs = std::max(1U, std::thread::hardware_concurrency());
    const waitless::Report report = waitless::check(entry.claim(), options);
    if (report.holds()) continue;
    if (!report.counterexample) {
      std::cout << "inconclusive in " << entry.name << ": " << report.reason << '\n';
      return 3;
    }
    std::cout << report.violated() << ", in " << entry.name << '\n';
    return 1;
  }
  std::cout << "holds\n";
  return 0;
}
