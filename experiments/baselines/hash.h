// The hash of the tables here, which index by its low bits.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_HASH_H_
#define WAITLESS_EXPERIMENTS_BASELINES_HASH_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include "waitless/registers/memory.h"

namespace waitless::baselines {

template <class Key>
concept Hashable = std::regular<Key> && requires(const Key& key) {
  { std::hash<Key>()(key) } -> std::same_as<std::size_t>;
};

// The checker's is not scattered, so that a scenario decides which keys collide.
template <MemoryPolicy Memory, Hashable Key>
std::uint64_t hash_of(const Key& key) {
  const std::uint64_t bits = std::hash<Key>()(key);
  if constexpr (Memory::simulated) return bits;
  const std::uint64_t product = (bits ^ (bits >> 32U)) * 0x9E3779B97F4A7C15U;
  return product ^ (product >> 32U);
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_HASH_H_
