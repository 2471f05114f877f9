// Checks WaitFree with NativeMemory, its real segment sizes and its default options.

#include "waitless/universal/wait_free.h"

#include <iostream>

#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"

namespace {

struct Counter {
  int add() { return count++; }
  [[nodiscard]] int get() const { return count; }
  int count = 0;
};

}  // namespace

int main() {
  const auto counter = waitless::describe<Counter>(waitless::mutator("add", &Counter::add),
                                                   waitless::observer("get", &Counter::get));
  // A call may replay several segments of the log, of up to 32768 entries each.
  const waitless::Report report = waitless::check(
      waitless::claims::linearizable<waitless::WaitFree<Counter>>(counter).with(
          waitless::Progress::wait_free),
      {.max_scenarios = 8, .effort = 20'000, .step_bound = 1'000'000, .max_states = 0});
  std::cout << report;
  return report.holds() ? 0 : 1;
}
