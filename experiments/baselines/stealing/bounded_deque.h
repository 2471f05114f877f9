// The bounded work-stealing deque of Arora, Blumofe and Plaxton (book 16.5.1). One thread, the
// owner, pushes and pops at the bottom; any thread may pop at the top. The owner needs a CAS only
// for the last value. Lock-free.
//
// Figure 16.10's isEmpty() answers the opposite question. Figure 16.11 resets `bottom` only if one
// value was left, so that stolen values come back when none was. The book's popTop() gives up when
// it loses a race; this one tries again, so that nothing means empty.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_BOUNDED_DEQUE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_BOUNDED_DEQUE_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/stealing/stealable.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

// The owner lowers `bottom_` and then reads `top_`, and a thief reads them in the other order.
// Those four accesses are sequentially consistent, or both could take the same value.
template <Stealable Value, MemoryPolicy Memory = NativeMemory>
class BoundedWorkStealingDeque {
 public:
  static constexpr Progress progress = Progress::lock_free;

  explicit BoundedWorkStealingDeque(std::size_t capacity, Fault fault = Fault::none)
      : slots_(checked(capacity)), fault_(fault) {}

  // Throws std::length_error if no slot is left. The slot of a stolen value is free again only once
  // pop_bottom() has taken the last value, or has found none.
  void push_bottom(Value value) {
    const std::uint32_t bottom = bottom_.load(std::memory_order_relaxed);
    if (bottom == slots_.size()) throw std::length_error("the work-stealing deque is full");
    slots_[bottom].store(value, std::memory_order_relaxed);
    bottom_.store(bottom + 1, std::memory_order_release);  // Pairs with the load in pop_top().
  }

  std::optional<Value> pop_bottom() {
    std::uint32_t bottom = bottom_.load(std::memory_order_relaxed);
    if (bottom == 0) return std::nullopt;
    bottom_.store(--bottom);
    const Value value = slots_[bottom].load(std::memory_order_relaxed);
    std::uint64_t top = top_.load();
    if (bottom > index_in(top)) return value;
    const std::uint64_t reset = top - index_in(top) + one_stamp;
    const bool is_last = bottom == index_in(top);
    if (is_last || !fault_.is(Fault::bottom_not_reset)) bottom_.store(0);
    if (is_last && top_.compare_exchange_strong(top, reset)) return value;
    top_.store(reset);
    return std::nullopt;
  }

  std::optional<Value> pop_top() {
    for (std::uint64_t top = top_.load(); bottom_.load() > index_in(top);) {
      const Value value = slots_[index_in(top)].load(std::memory_order_relaxed);
      if (top_.compare_exchange_strong(top, top + 1)) return value;  // Linearization point.
    }
    return std::nullopt;
  }

  [[nodiscard]] bool empty() const {
    const std::uint64_t top = top_.load();  // First, as in pop_top().
    return (bottom_.load() <= index_in(top)) != fault_.is(Fault::empty_inverted);
  }

 private:
  static constexpr std::uint64_t one_stamp = std::uint64_t{1} << 32U;

  static std::uint64_t index_in(std::uint64_t top) { return top % one_stamp; }

  static std::size_t checked(std::size_t capacity) {
    if (capacity == 0 || capacity > std::numeric_limits<std::uint32_t>::max())
      throw std::invalid_argument("a bounded deque needs a capacity from 1 to 2^32 - 1");
    return capacity;
  }

  Array<typename Memory::template Atomic<Value>, Memory> slots_;
  Injected<Memory> fault_;
  alignas(line<Memory>) typename Memory::template Atomic<std::uint32_t> bottom_{0};
  // An index, and a stamp that counts the resets, so that a thief's CAS fails after one.
  alignas(line<Memory>) typename Memory::template Atomic<std::uint64_t> top_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_BOUNDED_DEQUE_H_
