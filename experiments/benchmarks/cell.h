// The grid of measurements: workload, share of updates and number of threads.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_CELL_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_CELL_H_

#include <array>
#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace waitless::bench {

enum class Workload : std::uint8_t { counter, set1k, set100k };

inline constexpr std::array all_workloads = {Workload::counter, Workload::set1k, Workload::set100k};
inline constexpr std::array update_percents = {0U, 10U, 100U};
inline constexpr std::array thread_counts = {1U, 2U, 8U};

constexpr std::string_view name_of(Workload workload) {
  if (workload == Workload::counter) {
    return "counter";
  }
  return workload == Workload::set1k ? "set1k" : "set100k";
}

// How many keys the workload's set holds at the start.
constexpr std::uint32_t keys_of(Workload workload) {
  if (workload == Workload::counter) {
    return 0;
  }
  return workload == Workload::set1k ? 1'000 : 100'000;
}

struct Cell {
  Workload workload = Workload::counter;
  unsigned update_percent = 0;
  unsigned threads = 1;

  friend auto operator<=>(const Cell&, const Cell&) = default;
};

// Such as "set100k/updates:100/threads:2".
inline std::string name_of(const Cell& cell) {
  return std::string(name_of(cell.workload)) + "/updates:" + std::to_string(cell.update_percent) +
         "/threads:" + std::to_string(cell.threads);
}

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_CELL_H_
