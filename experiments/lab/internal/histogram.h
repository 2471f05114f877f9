// Counts durations in buckets that are at most 1/32 of their value wide.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_HISTOGRAM_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_HISTOGRAM_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace waitless::internal::bench {

class Histogram {
 public:
  void add(std::uint64_t value) {
    const std::size_t shift =
        std::max<std::size_t>(static_cast<std::size_t>(std::bit_width(value)), 6) - 6;
    ++buckets_[(32 * shift) + (value >> shift)];
    ++count_;
    max_ = std::max(max_, value);
  }

  void merge(const Histogram& other) {
    for (std::size_t i = 0; i < buckets_.size(); ++i) buckets_[i] += other.buckets_[i];
    count_ += other.count_;
    max_ = std::max(max_, other.max_);
  }

  [[nodiscard]] bool empty() const { return count_ == 0; }

  // At least this fraction of the values are no greater. It errs upwards.
  [[nodiscard]] double quantile(double fraction) const {
    const auto wanted =
        static_cast<std::uint64_t>(std::ceil(fraction * static_cast<double>(count_)));
    std::size_t bucket = 0;
    for (std::uint64_t seen = buckets_[0]; seen < wanted;) seen += buckets_[++bucket];
    const std::size_t shift = std::max<std::size_t>(bucket / 32, 1) - 1;
    return static_cast<double>(
        std::min<std::uint64_t>(max_, ((bucket - (32 * shift) + 1) << shift) - 1));
  }

 private:
  std::array<std::uint64_t, std::size_t{32} * 60> buckets_{};
  std::uint64_t count_ = 0;
  std::uint64_t max_ = 0;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_HISTOGRAM_H_
