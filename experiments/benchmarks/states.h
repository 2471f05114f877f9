// The sequential classes that the benchmarks share between threads.
//
// Their operations are defined out of line and may throw, so that the compiler knows as little
// about them in one subject as in another. Inlining alone can nearly double a lookup's speed.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_STATES_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_STATES_H_

#include <concepts>
#include <cstdint>
#include <set>

namespace waitless::bench {

// An operation in four bytes, never all zero. The counter ignores its contents.
class Operation {
 public:
  constexpr Operation(std::uint32_t key, bool inserts) : bits_(key << 2U | (inserts ? 3U : 1U)) {}
  constexpr explicit Operation(std::uint32_t bits) : bits_(bits) {}

  [[nodiscard]] constexpr int key() const { return static_cast<int>(bits_ >> 2U); }
  [[nodiscard]] constexpr bool inserts() const { return (bits_ & 2U) != 0; }
  [[nodiscard]] constexpr std::uint32_t bits() const { return bits_; }

 private:
  std::uint32_t bits_;
};

using Result = std::int64_t;

// What the callers of `update` saw.
struct Tally {
  std::uint64_t updates = 0;
  std::uint64_t result_sum = 0;  // Modulo 2^64.
};

template <typename S>
concept SequentialState =
    std::copyable<S> && requires(S state, const S view, Operation operation, Tally tally) {
      { state.update(operation) } -> std::same_as<Result>;
      { view.read(operation) } -> std::same_as<Result>;
      // Whether the updates in `tally` can have led from the given state to this one.
      { view.follows_from(view, tally) } -> std::same_as<bool>;
    };

class Counter {
 public:
  // Increments, and returns the new value.
  Result update(Operation operation);
  [[nodiscard]] Result read(Operation operation) const;
  [[nodiscard]] bool follows_from(const Counter& initial, Tally tally) const;

 private:
  Result value_ = 0;
};

class KeySet {
 public:
  // Holds `keys` keys below twice that number, inserted in a random order that never varies.
  explicit KeySet(std::uint32_t keys);

  // Inserts or erases, and returns the change in size.
  Result update(Operation operation);
  [[nodiscard]] Result read(Operation operation) const;
  [[nodiscard]] bool follows_from(const KeySet& initial, Tally tally) const;

 private:
  std::set<int> keys_;
};

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_STATES_H_
