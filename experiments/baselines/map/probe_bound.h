// How far a search must go along one probe sequence (Purcell, Scaling Mount Concurrency, 5.2).
// Lock-free. With it, an emptied bucket needs no tombstone.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MAP_PROBE_BOUND_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MAP_PROBE_BOUND_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include "waitless/registers/memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory>
class ProbeBound {
 public:
  [[nodiscard]] std::size_t get() const { return word_.load() / 2; }

  // The caller's key must already show at that step. Spoils any scan, which may have missed it.
  void raise(std::size_t step) {
    std::uint32_t seen = word_.load();
    while (true) {
      const std::uint32_t wanted = std::max(seen & ~scanning, pack(step));
      if (wanted == seen || word_.compare_exchange_strong(seen, wanted)) return;
    }
  }

  // The caller must own the bucket at that step, so that the step names the scanning thread.
  template <std::predicate<std::size_t> Occupied>
  void lower(std::size_t step, Occupied is_occupied) {
    std::uint32_t seen = word_.load();
    // A scan may have settled on the bucket that is being emptied.
    if ((seen & scanning) != 0) word_.compare_exchange_strong(seen, seen & ~scanning);
    while (step > 0 && change(pack(step), pack(step) | scanning)) {
      std::size_t last = step - 1;
      while (last > 0 && !is_occupied(last)) --last;
      if (change(pack(step) | scanning, pack(last))) return;
    }
  }

 private:
  static constexpr std::uint32_t scanning = 1;

  static std::uint32_t pack(std::size_t step) { return static_cast<std::uint32_t>(2 * step); }
  bool change(std::uint32_t from, std::uint32_t to) {
    return word_.compare_exchange_strong(from, to);
  }

  typename Memory::template Atomic<std::uint32_t> word_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MAP_PROBE_BOUND_H_
