// Counts the cache lines that would travel between cores, each of which has a cache without limit.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_CACHES_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_CACHES_H_

#include <cstdint>
#include <unordered_map>

namespace waitless::internal::bench {

class Caches {
 public:
  static constexpr std::uintptr_t line_bytes = 64;

  // Whether the access needs another core: to fetch a line that only others hold, or to take their
  // copies away before a write. The first touch of a line does not.
  bool transfers(std::uint32_t core, std::uintptr_t address, bool writes) {
    std::uint64_t& holders = holders_[address / line_bytes];
    const std::uint64_t mine = std::uint64_t{1} << core;
    const bool travels = (holders & ~mine) != 0 && (writes || (holders & mine) == 0);
    holders = writes ? mine : holders | mine;
    return travels;
  }

 private:
  std::unordered_map<std::uintptr_t, std::uint64_t> holders_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SIMULATION_CACHES_H_
