// A random number generator cheap enough to call once for each timed operation.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_RANDOM_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_RANDOM_H_

#include <cstdint>

namespace waitless::internal::bench {

// SplitMix64. One draw depends on the last only through an addition, so draws overlap other work.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    state_ += 0x9e3779b97f4a7c15;
    std::uint64_t bits = state_;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31U);
  }

  // Maps the low 32 of `bits` evenly to [0, limit).
  static std::uint32_t scale(std::uint64_t bits, std::uint32_t limit) {
    return static_cast<std::uint32_t>(((bits & 0xffffffffU) * limit) >> 32U);
  }

 private:
  std::uint64_t state_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_RANDOM_H_
