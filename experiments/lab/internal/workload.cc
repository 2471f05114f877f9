#include "waitless/experiments/lab/internal/workload.h"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace waitless::internal::bench {
namespace {

constexpr std::uint32_t quantile_bits = 10;

[[gnu::noinline]] void busy_work(std::uint64_t rounds) {
  std::uint64_t value = rounds;
  for (std::uint64_t round = 0; round < rounds; ++round) {
    value *= value;
    asm volatile("" : "+r"(value));
  }
}

double work_rounds_per_ns() {
  static const double rate = [] {
    constexpr std::uint64_t rounds = 200'000;
    std::chrono::duration<double, std::nano> least = std::chrono::hours(1);
    for (int trial = 0; trial < 9; ++trial) {
      const auto start = std::chrono::steady_clock::now();
      busy_work(rounds);
      least = std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
    }
    return rounds / least.count();
  }();
  return rate;
}

}  // namespace

bool Workload::explains(Value digest, Tally tally) const {
  const Value start = initial.digest();
  if (!numbers_updates) return digest == start + tally.result_sum;
  const std::uint64_t n = tally.updates;
  const std::uint64_t one_to_n = n % 2 == 0 ? n / 2 * (n + 1) : (n + 1) / 2 * n;
  return digest == start + n && tally.result_sum == (start * n) + one_to_n;
}

Zipf::Zipf(std::uint32_t range) : range_(range) {
  const auto weight = [](std::uint32_t rank) { return std::pow(rank + 1.0, -0.99); };
  double total = 0;
  for (std::uint32_t rank = 0; rank < range; ++rank) total += weight(rank);
  std::uint32_t rank = 0;
  double below = 0;
  for (std::uint32_t step = 0; step < 1U << quantile_bits; ++step) {
    const double wanted = total * step / (1U << quantile_bits);
    while (rank + 1 < range && below + weight(rank) <= wanted) below += weight(rank++);
    quantiles_.push_back(
        static_cast<std::uint32_t>(256 * (rank + ((wanted - below) / weight(rank)))));
  }
  quantiles_.push_back(256 * range);
}

std::uint32_t Zipf::rank(std::uint64_t bits) const {
  const std::uint32_t step = static_cast<std::uint32_t>(bits) >> (32 - quantile_bits);
  const std::uint32_t low = quantiles_[step];
  return (low + Random::scale(bits << quantile_bits, quantiles_[step + 1] - low)) / 256;
}

std::uint32_t Zipf::key(std::uint64_t bits) const {
  constexpr std::uint64_t prime = 2'654'435'761;  // Above any range, so this is a permutation.
  return static_cast<std::uint32_t>(rank(bits) * prime % range_);
}

Shaping::Shaping(const Workload& workload, const Cell& cell)
    : range_(workload.key_range),
      skewed_(cell.keys == "zipf"),
      zipf_(skewed_ ? range_ : 1),
      rounds_(cell.work_ns == 0 ? 0
                                : static_cast<std::uint64_t>(std::ceil(
                                      static_cast<double>(cell.work_ns) * work_rounds_per_ns()))) {}

std::uint32_t Shaping::key(std::uint64_t bits) const {
  busy_work(rounds_);
  return skewed_ ? zipf_.key(bits) : Random::scale(bits, range_);
}

}  // namespace waitless::internal::bench
