// The elimination-backoff stack of Hendler, Shavit and Yerushalmi (book 11.4). Lock-free. A push
// that loses a race offers its node in a side array while it backs off, and a pop that loses one
// looks there. Only pushes wait in the array, so no meeting is wasted on two calls of one kind.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_POOLS_ELIMINATION_STACK_H_
#define WAITLESS_EXPERIMENTS_BASELINES_POOLS_ELIMINATION_STACK_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/marked.h"
#include "waitless/experiments/baselines/pools/treiber_stack.h"

namespace waitless::baselines {

template <std::movable Value, template <class> class Policy = HazardPointers,
          MemoryPolicy Memory = NativeMemory>
  requires Reclaimer<Policy<Memory>, Memory>
class EliminationStack {
 public:
  static constexpr Progress progress = Progress::lock_free;

  explicit EliminationStack(std::size_t threads) : stack_(threads), offers_(1 + threads / 4) {}

  void push(Thread /*me*/, Value value) {
    auto* fresh = create<Node, Memory>(std::move(value));
    Backoff<Memory> backoff;
    while (!stack_.try_push(fresh) && !offer(fresh, backoff)) {
    }
  }

  std::optional<Value> pop(Thread me) {
    std::optional<Value> value;
    Backoff<Memory> backoff;
    while (!stack_.try_pop(me, value) && !accept(value)) backoff.pause();
    return value;
  }

 private:
  using Stack = TreiberStack<Value, Policy, Memory>;
  using Node = typename Stack::Node;
  // Null, an offer, or a mark from when an offer is taken until its pusher has seen so.
  using Slot = typename Memory::template Atomic<Node*>;

  Slot& any_slot() { return offers_[offers_.size() == 1 ? 0 : Memory::choose(offers_.size())]; }

  bool offer(Node* node, Backoff<Memory>& backoff) {
    Slot& slot = any_slot();
    Node* vacant = nullptr;
    const bool offered = slot.compare_exchange_strong(vacant, node);
    backoff.pause();
    return offered && is_marked(slot.exchange(nullptr));
  }

  bool accept(std::optional<Value>& value) {
    Slot& slot = any_slot();
    Node* node = slot.load();
    if (node == nullptr || is_marked(node)) return false;
    // Linearization point of the push, and then of the pop.
    if (!slot.compare_exchange_strong(node, marked<Node>(nullptr))) return false;
    value = std::move(node->value.modify());
    destroy<Memory>(node);  // It was never on the stack, so nobody else reads it.
    return true;
  }

  Stack stack_;
  PerThread<Slot, Memory> offers_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_POOLS_ELIMINATION_STACK_H_
