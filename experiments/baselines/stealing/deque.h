// The unbounded work-stealing deque of Chase and Lev (book 16.5.2). One thread, the owner, pushes
// and pops at the bottom; any thread may pop at the top. The top only rises, so it needs no stamp,
// and the values lie in a ring that doubles when it is full. Lock-free.
//
// A thief may still be reading an old ring, so those are freed with the deque. Together they are
// smaller than the newest. The book's popTop() gives up when it loses a race; this one tries again,
// so that nothing means empty.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_DEQUE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_DEQUE_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/stealing/stealable.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

// The owner lowers `bottom_` and then reads `top_`, and a thief reads them in the other order.
// Those four accesses are sequentially consistent, or both could take the same value. Each release
// pairs with a thief's load of that variable.
template <Stealable Value, MemoryPolicy Memory = NativeMemory>
class WorkStealingDeque {
 public:
  static constexpr Progress progress = Progress::lock_free;

  WorkStealingDeque() : WorkStealingDeque(Fault::none) {}
  explicit WorkStealingDeque(Fault fault)
      : fault_(fault), ring_(create<Ring, Memory>(first_capacity, nullptr)) {}
  WorkStealingDeque(const WorkStealingDeque&) = delete;
  WorkStealingDeque& operator=(const WorkStealingDeque&) = delete;
  ~WorkStealingDeque() {
    destroy_chain<Memory>(ring_.load(), [](Ring& ring) { return ring.older; });
  }

  void push_bottom(Value value) {
    const Index bottom = bottom_.load(std::memory_order_relaxed);
    // Pairs with a thief's CAS, which comes after its read of the slot that this may overwrite.
    const Index top = top_.load(std::memory_order_acquire);
    Ring* ring = ring_.load(std::memory_order_relaxed);
    if (static_cast<std::size_t>(bottom - top) == ring->slots.size())
      ring = grow(ring, top, bottom);
    ring->put(bottom, value);
    bottom_.store(bottom + 1, std::memory_order_release);
  }

  std::optional<Value> pop_bottom() {
    const Index bottom = bottom_.load(std::memory_order_relaxed) - 1;
    if (fault_.is(Fault::weak_orders)) {
      bottom_.store(bottom, std::memory_order_release);
    } else {
      bottom_.store(bottom);
    }
    Index top = top_.load();
    const Value value = ring_.load(std::memory_order_relaxed)->get(bottom);
    if (bottom > top) return value;
    const bool won_last = bottom == top && top_.compare_exchange_strong(top, top + 1);
    bottom_.store(bottom + 1, std::memory_order_release);  // Empty either way.
    return won_last ? std::optional(value) : std::nullopt;
  }

  std::optional<Value> pop_top() {
    for (Index top = top_.load(); bottom_.load() > top;) {
      const Value value = ring_.load(std::memory_order_acquire)->get(top);
      if (top_.compare_exchange_strong(top, top + 1)) return value;  // Linearization point.
    }
    return std::nullopt;
  }

  // Figure 16.14 reads the top once. If the owner then takes the last value, both ends have risen,
  // and the old top with the new bottom shows a value that is gone.
  [[nodiscard]] bool empty() const {
    while (true) {
      const Index top = top_.load();  // First, as in pop_top().
      if (bottom_.load() <= top) return true;
      if (fault_.is(Fault::top_read_once) || top_.load() == top) return false;
    }
  }

 private:
  using Index = std::int64_t;

  static constexpr std::size_t first_capacity = Memory::simulated ? 1 : 64;  // A power of two.

  struct Ring {
    Ring(std::size_t capacity, Ring* replaced) : slots(capacity), older(replaced) {}

    auto& at(Index index) { return slots[static_cast<std::size_t>(index) & (slots.size() - 1)]; }
    Value get(Index index) { return at(index).load(std::memory_order_relaxed); }
    void put(Index index, Value value) { at(index).store(value, std::memory_order_relaxed); }

    Array<typename Memory::template Atomic<Value>, Memory> slots;
    Ring* older;
  };

  [[gnu::noinline]] Ring* grow(Ring* old, Index top, Index bottom) {
    auto* ring = create<Ring, Memory>(2 * old->slots.size(), old);
    for (Index index = top; index < bottom; ++index) ring->put(index, old->get(index));
    ring_.store(ring, std::memory_order_release);
    return ring;
  }

  Injected<Memory> fault_;
  typename Memory::template Atomic<Ring*> ring_;
  typename Memory::template Atomic<Index> bottom_{0};
  alignas(line<Memory>) typename Memory::template Atomic<Index> top_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_DEQUE_H_
