// The diffracting tree of Shavit and Zemach (book 12.6): a counting network with one input wire.
// Two tokens leave a balancer as they found it, so a pair that meets in the prism before it goes
// one each way without touching it. Wait-free, since a token waits for a partner only so long.
// network_counter.h makes a counter of it.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_DIFFRACTING_TREE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_DIFFRACTING_TREE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include "waitless/experiments/baselines/counting/balancer.h"
#include "waitless/experiments/baselines/counting/halves.h"

namespace waitless::baselines {

// Figure 12.24. The book's partners exchange their numbers to decide who goes where. Here the one
// that came first takes the top wire, so they need exchange nothing.
template <MemoryPolicy Memory>
class Prism {
 public:
  explicit Prism(std::size_t capacity) : slots_(capacity) {}

  // Returns the output wire, if the caller met a partner.
  std::optional<std::size_t> visit() {
    auto& slot = slots_[slots_.size() == 1 ? 0 : Memory::choose(slots_.size())].state;
    State seen = State::empty;
    if (slot.compare_exchange_strong(seen, State::waiting)) {
      for (std::size_t left = patience; left > 0 && slot.load() == State::waiting; --left)
        Memory::spin_hint();
      if (slot.exchange(State::empty) == State::paired) return 0;
    } else if (seen == State::waiting && slot.compare_exchange_strong(seen, State::paired)) {
      return 1;
    }
    return std::nullopt;
  }

 private:
  // In spins. The checker can put a partner between any two steps.
  static constexpr std::size_t patience = Memory::simulated ? 0 : 8;

  // Only the thread that waits in a slot empties it.
  enum class State : std::uint8_t { empty, waiting, paired };

  struct alignas(line<Memory>) Slot {
    typename Memory::template Atomic<State> state{State::empty};
  };

  Array<Slot, Memory> slots_;
};

template <MemoryPolicy Memory = NativeMemory>
class DiffractingTree {
 public:
  // A prism has a slot for each pair of the wires below it.
  explicit DiffractingTree(std::size_t width)
      : width_(checked_width(width)), prism_(width / 2), child_(width) {}

  // Figures 12.25 and 12.26. Returns the output wire. All tokens enter at the root.
  std::size_t traverse(std::size_t /*input*/ = 0) {
    const std::optional<std::size_t> diffracted = prism_.visit();
    const std::size_t half = diffracted ? *diffracted : toggle_.traverse();
    return width_ == 2 ? half : 2 * child_[half].traverse() + half;
  }

 private:
  std::size_t width_;
  Prism<Memory> prism_;
  Halves<DiffractingTree, Memory> child_;
  Balancer<Memory> toggle_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_DIFFRACTING_TREE_H_
