// Michael and Scott's queue with a lock for each end (book 10.4). Deadlock-free.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_POOLS_TWO_LOCK_QUEUE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_POOLS_TWO_LOCK_QUEUE_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <mutex>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"

namespace waitless::baselines {

template <std::semiregular Value, MemoryPolicy Memory = NativeMemory>
class TwoLockQueue {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit TwoLockQueue(std::size_t /*threads*/) {
    head_.node.write(create<Node, Memory>(Value()));
    tail_.node.write(head_.node.read());
  }
  TwoLockQueue(const TwoLockQueue&) = delete;
  TwoLockQueue& operator=(const TwoLockQueue&) = delete;
  ~TwoLockQueue() {
    destroy_chain<Memory>(head_.node.read(), [](Node& node) { return node.next.load(); });
  }

  void enqueue(Thread /*me*/, Value value) {
    auto* fresh = create<Node, Memory>(std::move(value));
    const std::scoped_lock hold(tail_.lock);
    // Linearization point. Pairs with the load in dequeue().
    std::exchange(tail_.node.modify(), fresh)->next.store(fresh, std::memory_order_release);
  }

  std::optional<Value> dequeue(Thread /*me*/) {
    std::unique_lock hold(head_.lock);
    Node* first = head_.node.read()->next.load(std::memory_order_acquire);  // Linearization point.
    if (first == nullptr) return std::nullopt;
    std::optional<Value> value = std::move(first->value.modify());
    Node* sentinel = std::exchange(head_.node.modify(), first);
    hold.unlock();
    destroy<Memory>(sentinel);
    return value;
  }

 private:
  struct Node {
    explicit Node(Value own) : value(std::in_place, std::move(own)) {}

    typename Memory::template Plain<Value> value;
    typename Memory::template Atomic<Node*> next{nullptr};
  };

  struct alignas(line<Memory>) End {
    BackoffLock<Memory> lock;
    typename Memory::template Plain<Node*> node;
  };

  End head_;  // Its node is a sentinel.
  End tail_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_POOLS_TWO_LOCK_QUEUE_H_
