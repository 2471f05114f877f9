#include "waitless/experiments/benchmarks/simulation/simulation.h"

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <unordered_set>
#include <vector>

#include "waitless/experiments/benchmarks/simulation/caches.h"
#include "waitless/experiments/benchmarks/simulation/counters.h"
#include "waitless/proofs/internal/run/execution.h"

namespace waitless::internal::bench {
namespace {

class Simulator {
 public:
  struct Totals {
    std::size_t steps = 0;
    std::size_t transfers = 0;
    std::size_t calls = 0;
  };

  Simulator(const Definition& definition, std::size_t threads, std::size_t work_ns)
      : execution_(definition, threads),
        clocks_(threads),
        work_(static_cast<std::int64_t>(work_ns)) {
    TimedMemory::clock = 0;
    TimedMemory::coins = Random(1);
    execution_.start({.threads = std::vector<Plan::Calls>(threads, {0}), .endless = true},
                     {.step_bound = 1U << 16U, .traces = true, .checks = false});
    execution_.machine().rows().clear();
  }

  // Until `least` calls have returned, and then on towards `most`: briefly, unless lines travel so
  // rarely that threads must be taking long runs, of which several should be seen.
  Totals run(std::size_t least, std::size_t most) {
    Totals totals;
    const auto allowance = [&]() -> std::size_t {
      if (totals.calls < least) return 20'000'000;
      return totals.transfers < 4 * totals.calls ? 80 * most : 8 * most;
    };
    while (totals.calls < most && totals.steps < allowance()) step(totals);
    return totals;
  }

 private:
  // The thread whose clock is furthest behind goes next.
  void step(Totals& totals) {
    const auto clock = std::ranges::min_element(clocks_);
    const auto lane = static_cast<std::uint32_t>(clock - clocks_.begin());
    TimedMemory::clock = *clock;
    const bool returned = execution_.step({lane}).returned;
    if (execution_.fault())
      throw std::runtime_error("the simulation failed: " + execution_.fault()->explanation);
    *clock =
        TimedMemory::clock + step_time + static_cast<std::int64_t>(TimedMemory::choose(step_time));
    ++totals.steps;
    std::vector<Row>& rows = execution_.machine().rows();
    for (const Row& row : rows) {
      if (row.address == nullptr ||
          !caches_.transfers(lane, reinterpret_cast<std::uintptr_t>(row.address), row.writes))
        continue;
      ++totals.transfers;
      *clock += transfer_time;
    }
    rows.clear();
    if (!returned) return;
    ++totals.calls;
    *clock += work_;
    if (!results_.insert(execution_.last_returned().result).second)
      throw std::runtime_error("the simulation failed: two updates returned " +
                               execution_.last_returned().result);
  }

  Execution execution_;
  std::vector<std::int64_t> clocks_;
  std::int64_t work_;
  Caches caches_;
  std::unordered_set<std::string> results_;
};

}  // namespace

bool can_simulate(const std::string& subject) { return definitions().contains(subject); }

lab::Simulated simulate(const std::string& subject, std::size_t threads, std::size_t work_ns) {
  const Definition definition = definitions().at(subject)();
  Simulator simulator(definition, threads, work_ns);
  // With a log, a thread backs off only once it has made some dozens of calls.
  const bool has_log = (subject.starts_with("WaitFree") || subject.starts_with("LockFree")) &&
                       !subject.ends_with("ByCopy");
  simulator.run((has_log ? 80 : 2) * threads, 8000);
  const Simulator::Totals totals = simulator.run(4 * threads, 16'000);
  const auto per_call = [&](std::size_t count) {
    return totals.calls == 0 ? lab::Figure()
                             : static_cast<double>(count) / static_cast<double>(totals.calls);
  };
  return {.subject = subject,
          .threads = threads,
          .calls = totals.calls,
          .steps_per_call = per_call(totals.steps),
          .transfers_per_call = per_call(totals.transfers),
          .work_ns = work_ns};
}

}  // namespace waitless::internal::bench
