// Approximate agreement from read-write registers alone, for any number of threads: the results lie
// between the least and the greatest proposal, and within epsilon of each other (Herlihy, Shavit,
// Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., exercise 5.14).
//
//   waitless::ApproximateAgreement<> level(/*threads=*/8, {.low = 0, .high = 1, .epsilon = 0.01});
//   double near = level.decide(me, 0.3);
//
// Wait-free: about log2((high - low) / epsilon) rounds of n + 1 steps. A proposal outside the
// range, or an epsilon too fine for a double there, throws std::invalid_argument. election.h says
// what other misuse throws.

#ifndef WAITLESS_CONSENSUS_APPROXIMATE_H_
#define WAITLESS_CONSENSUS_APPROXIMATE_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "waitless/consensus/consensus.h"
#include "waitless/consensus/internal/proposals.h"
#include "waitless/consensus/thread_count.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/storage.h"

namespace waitless {

struct Tolerance {
  double low = 0;  // The range of the proposals.
  double high = 1;
  double epsilon = 0;
};

template <MemoryPolicy Memory = NativeMemory>
class ApproximateAgreement {
 public:
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = Progress::wait_free;

  ApproximateAgreement(ThreadCount<max_threads> threads, const Tolerance& tolerance)
      : tolerance_(tolerance),
        proposed_(threads.value()),
        rounds_(rounds_for(tolerance), threads.value(), unwritten) {}

  double decide(Thread me, double mine) {
    if (std::isnan(mine) || mine < tolerance_.low || mine > tolerance_.high) {
      throw std::invalid_argument(
          "waitless: the proposal is not between the tolerance's low and high");
    }
    proposed_.propose(me, mine);
    // Everyone sees the first value of a round, so each round halves the spread.
    for (Round& round : rounds_) {
      round[me.index()].store(mine);
      double least = mine;
      double greatest = mine;
      for (const auto& each : round) {
        const double value = each.load();
        least = std::fmin(least, value);
        greatest = std::fmax(greatest, value);
      }
      mine = std::midpoint(least, greatest);
    }
    return mine;
  }

 private:
  using Round = Array<typename Memory::template Atomic<double>, Memory>;
  using Limits = std::numeric_limits<double>;
  static constexpr double unwritten = Limits::quiet_NaN();  // fmin and fmax pass over it.

  static std::size_t rounds_for(const Tolerance& tolerance) {
    const auto [low, high, epsilon] = tolerance;
    if (!std::isfinite(high - low) || low > high) {
      throw std::invalid_argument(
          "waitless: the tolerance needs a finite range from low up to high");
    }
    // What rounding may add to the spread in each round.
    const double slack = std::max(2 * Limits::epsilon() * std::max(-low, high), Limits::min());
    if (std::isnan(epsilon) || epsilon < 4 * slack) {
      throw std::invalid_argument(
          "waitless: epsilon must be positive, and no finer than a double can tell in that range");
    }
    std::size_t rounds = 0;
    for (double spread = high - low; spread > epsilon; ++rounds) spread = (spread / 2) + slack;
    return rounds;
  }

  Tolerance tolerance_;
  internal::Proposals<double, Memory> proposed_;
  Array<Round, Memory> rounds_;
};

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_APPROXIMATE_H_
