// The synchronous dual queue of Scherer, Lea and Scott (book 10.7). Each call waits for one of the
// other kind, and waiters are served in order. The list holds either items, which enqueuers have
// offered, or reservations, which dequeuers have; a waiter spins on its own node.
//
// Nodes are freed by hazard pointers, since a waiter would hold up every epoch.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_POOLS_SYNCHRONOUS_DUAL_QUEUE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_POOLS_SYNCHRONOUS_DUAL_QUEUE_H_

#include <concepts>
#include <cstddef>
#include <memory>
#include <tuple>
#include <utility>
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/reclamation/hazard_pointers.h"

namespace waitless::baselines {

template <std::movable Value, MemoryPolicy Memory = NativeMemory>
class SynchronousDualQueue {
 public:
  explicit SynchronousDualQueue(std::size_t threads)
      : reclaimer_(threads, 3), head_(create<Node, Memory>(nullptr)), tail_(head_.load()) {}
  SynchronousDualQueue(const SynchronousDualQueue&) = delete;
  SynchronousDualQueue& operator=(const SynchronousDualQueue&) = delete;
  ~SynchronousDualQueue() {
    destroy_chain<Memory>(head_.load(), [](Node& node) { return node.next.load(); });
  }

  void enqueue(Thread me, Value value) {
    Owned<Item> item(create<Item, Memory>(std::in_place, std::move(value)));
    transfer(me, item.get());
    std::ignore = item.release();  // The dequeuer frees it.
  }

  Value dequeue(Thread me) {
    const Owned<Item> item(transfer(me, nullptr));
    return std::move(item->modify());
  }

 private:
  using Guard = typename HazardPointers<Memory>::Guard;
  using Item = typename Memory::template Plain<Value>;

  struct Node {
    explicit Node(Item* offered) : is_reservation(offered == nullptr), item(offered) {}

    const bool is_reservation;
    typename Memory::template Atomic<Item*> item;  // Changes once, when the node is fulfilled.
    typename Memory::template Atomic<Node*> next{nullptr};
  };

  struct Destroy {
    template <Storable Object>
    void operator()(Object* object) const {
      destroy<Memory>(object);
    }
  };
  template <Storable Object>
  using Owned = std::unique_ptr<Object, Destroy>;

  // Figure 10.20, for both kinds of call. Returns what the partner brought; a dequeuer brings null.
  Item* transfer(Thread me, Item* mine) {
    Guard guard(reclaimer_, me);
    Owned<Node> offer(create<Node, Memory>(mine));
    while (true) {
      Node* last = guard.protect(0, tail_);
      Node* sentinel = guard.protect(1, head_);
      if (sentinel == last || last->is_reservation == offer->is_reservation) {
        if (append(guard, last, offer.get())) return wait_at(guard, offer.release(), mine);
        continue;
      }
      Node* first = sentinel->next.load();
      if (last != tail_.load() || first == nullptr || !guard.hold(2, first, head_, sentinel))
        continue;
      Item* theirs = first->item.load();
      const bool is_open = (theirs == nullptr) == first->is_reservation;
      // Linearization point, of both calls.
      const bool fulfilled = is_open && first->item.compare_exchange_strong(theirs, mine);
      advance_head(guard, sentinel, first);
      if (fulfilled) return theirs;
    }
  }

  bool append(Guard& guard, Node* last, Node* offer) {
    // Once the offer is in the list, others may retire it while its owner still spins on it.
    if (!guard.hold(2, offer, tail_, last)) return false;
    Node* next = nullptr;
    const bool linked = last->next.compare_exchange_strong(next, offer);
    tail_.compare_exchange_strong(last, linked ? offer : next);
    return linked;
  }

  Item* wait_at(Guard& guard, Node* offer, Item* mine) {
    Item* theirs = nullptr;
    for (Waiter<Memory> waiter; (theirs = offer->item.load()) == mine;) waiter.pause();
    Node* sentinel = guard.protect(1, head_);
    if (sentinel->next.load() == offer) advance_head(guard, sentinel, offer);
    return theirs;
  }

  void advance_head(Guard& guard, Node* sentinel, Node* first) {
    if (head_.compare_exchange_strong(sentinel, first)) guard.retire(sentinel);
  }

  HazardPointers<Memory> reclaimer_;
  alignas(line<Memory>) typename Memory::template Atomic<Node*> head_;  // Never passes the tail.
  alignas(line<Memory>) typename Memory::template Atomic<Node*> tail_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_POOLS_SYNCHRONOUS_DUAL_QUEUE_H_
