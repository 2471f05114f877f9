// Michael and Scott's queue (book 10.5). Lock-free. The tail may lag by one node, and any thread
// that sees so moves it on.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_POOLS_MICHAEL_SCOTT_QUEUE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_POOLS_MICHAEL_SCOTT_QUEUE_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/reclamation/hazard_pointers.h"

namespace waitless::baselines {

template <std::semiregular Value, template <class> class Policy = HazardPointers,
          MemoryPolicy Memory = NativeMemory>
  requires Reclaimer<Policy<Memory>, Memory>
class MichaelScottQueue {
 public:
  static constexpr Progress progress = Progress::lock_free;

  explicit MichaelScottQueue(std::size_t threads)
      : reclaimer_(threads, 2), head_(create<Node, Memory>(Value())), tail_(head_.load()) {}
  MichaelScottQueue(const MichaelScottQueue&) = delete;
  MichaelScottQueue& operator=(const MichaelScottQueue&) = delete;
  ~MichaelScottQueue() {
    destroy_chain<Memory>(head_.load(), [](Node& node) { return node.next.load(); });
  }

  void enqueue(Thread me, Value value) {
    Guard guard(reclaimer_, me);
    auto* fresh = create<Node, Memory>(std::move(value));
    for (Backoff<Memory> backoff;; backoff.pause()) {
      Node* last = guard.protect(0, tail_);
      Node* next = nullptr;
      const bool linked = last->next.compare_exchange_strong(next, fresh);  // Linearization point.
      tail_.compare_exchange_strong(last, linked ? fresh : next);
      if (linked) return;
    }
  }

  std::optional<Value> dequeue(Thread me) {
    Guard guard(reclaimer_, me);
    for (Backoff<Memory> backoff;; backoff.pause()) {
      Node* sentinel = guard.protect(0, head_);
      Node* first = sentinel->next.load();  // Linearization point, if there is none.
      if (first == nullptr) return std::nullopt;
      if (!guard.hold(1, first, head_, sentinel)) continue;
      // The tail must not be left on a retired node.
      if (Node* last = tail_.load(); last == sentinel) tail_.compare_exchange_strong(last, first);
      if (head_.compare_exchange_strong(sentinel, first)) {  // Linearization point.
        guard.retire(sentinel);
        return std::move(first->value.modify());
      }
    }
  }

 private:
  using Guard = typename Policy<Memory>::Guard;

  struct Node {
    explicit Node(Value own) : value(std::in_place, std::move(own)) {}

    typename Memory::template Plain<Value> value;
    typename Memory::template Atomic<Node*> next{nullptr};
  };

  Policy<Memory> reclaimer_;
  alignas(line<Memory>) typename Memory::template Atomic<Node*> head_;
  alignas(line<Memory>) typename Memory::template Atomic<Node*> tail_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_POOLS_MICHAEL_SCOTT_QUEUE_H_
