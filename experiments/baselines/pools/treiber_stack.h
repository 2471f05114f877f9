// Treiber's stack, with back-off (book 11.2). Lock-free. The reclaimer also rules out ABA, since a
// protected node's address cannot come back.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_POOLS_TREIBER_STACK_H_
#define WAITLESS_EXPERIMENTS_BASELINES_POOLS_TREIBER_STACK_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/reclamation/hazard_pointers.h"

namespace waitless::baselines {

template <std::movable Value, template <class> class Policy = HazardPointers,
          MemoryPolicy Memory = NativeMemory>
  requires Reclaimer<Policy<Memory>, Memory>
class TreiberStack {
 public:
  static constexpr Progress progress = Progress::lock_free;

  struct Node {
    explicit Node(Value own) : value(std::in_place, std::move(own)) {}

    typename Memory::template Plain<Value> value;
    typename Memory::template Plain<Node*> next;
  };

  explicit TreiberStack(std::size_t threads) : reclaimer_(threads, 1) {}
  TreiberStack(const TreiberStack&) = delete;
  TreiberStack& operator=(const TreiberStack&) = delete;
  ~TreiberStack() {
    destroy_chain<Memory>(top_.load(), [](Node& node) { return node.next.read(); });
  }

  void push(Thread /*me*/, Value value) {
    auto* fresh = create<Node, Memory>(std::move(value));
    for (Backoff<Memory> backoff; !try_push(fresh);) backoff.pause();
  }

  std::optional<Value> pop(Thread me) {
    std::optional<Value> value;
    for (Backoff<Memory> backoff; !try_pop(me, value);) backoff.pause();
    return value;
  }

  // Each of these fails only if another call succeeds.
  bool try_push(Node* fresh) {
    Node* top = top_.load(std::memory_order_relaxed);  // The CAS checks it.
    fresh->next.write(top);
    return top_.compare_exchange_strong(top, fresh);  // Linearization point.
  }

  bool try_pop(Thread me, std::optional<Value>& value) {
    typename Policy<Memory>::Guard guard(reclaimer_, me);
    Node* top = guard.protect(0, top_);  // Linearization point, if there is none.
    if (top == nullptr) return true;
    if (!top_.compare_exchange_strong(top, top->next.read())) return false;  // Linearization point.
    value = std::move(top->value.modify());
    guard.retire(top);
    return true;
  }

 private:
  Policy<Memory> reclaimer_;
  alignas(line<Memory>) typename Memory::template Atomic<Node*> top_{nullptr};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_POOLS_TREIBER_STACK_H_
