#include "waitless/experiments/benchmarks/states.h"

#include <cstdint>

#include "waitless/experiments/benchmarks/random.h"

namespace waitless::bench {

[[gnu::noinline]] Result Counter::update(Operation /*operation*/) { return ++value_; }

[[gnu::noinline]] Result Counter::read(Operation /*operation*/) const { return value_; }

bool Counter::follows_from(const Counter& initial, Tally tally) const {
  // Each value after the initial one was returned exactly once.
  const auto start = static_cast<std::uint64_t>(initial.value_);
  const std::uint64_t n = tally.updates;
  const std::uint64_t one_to_n = n % 2 == 0 ? n / 2 * (n + 1) : (n + 1) / 2 * n;
  return static_cast<std::uint64_t>(value_) == start + n &&
         tally.result_sum == (start * n) + one_to_n;
}

KeySet::KeySet(std::uint32_t keys) {
  Random random(keys);
  while (keys_.size() < keys) {
    keys_.insert(static_cast<int>(Random::scale(random.next(), 2 * keys)));
  }
}

[[gnu::noinline]] Result KeySet::update(Operation operation) {
  if (operation.inserts()) {
    return keys_.insert(operation.key()).second ? 1 : 0;
  }
  return -static_cast<Result>(keys_.erase(operation.key()));
}

[[gnu::noinline]] Result KeySet::read(Operation operation) const {
  return keys_.contains(operation.key()) ? 1 : 0;
}

bool KeySet::follows_from(const KeySet& initial, Tally tally) const {
  return keys_.size() == initial.keys_.size() + tally.result_sum;
}

}  // namespace waitless::bench
