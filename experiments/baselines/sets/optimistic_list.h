// A sorted list that searches without locks, then locks and searches again to validate (book 9.6).
// Deadlock-free. It needs epochs: an unlinked node bears no mark, so a hazard pointer to its
// successor could not be validated.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_OPTIMISTIC_LIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_OPTIMISTIC_LIST_H_

#include <concepts>
#include <cstddef>
#include <mutex>
#include <utility>
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/reclamation/epochs.h"

namespace waitless::baselines {

template <std::totally_ordered Key, MemoryPolicy Memory = NativeMemory>
class OptimisticList {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit OptimisticList(std::size_t threads) : epochs_(threads) {}
  OptimisticList(const OptimisticList&) = delete;
  OptimisticList& operator=(const OptimisticList&) = delete;
  ~OptimisticList() {
    destroy_chain<Memory>(head_.next.load(), [](Node& node) { return node.link.next.load(); });
  }

  bool insert(Thread me, const Key& key) {
    const Guard guard(epochs_, me);
    const Window window = lock_window(key);
    const std::scoped_lock hold(std::adopt_lock, window.link->lock);
    if (window.holds(key)) return false;
    window.link->next.store(create<Node, Memory>(key, window.node));  // Linearization point.
    return true;
  }

  bool erase(Thread me, const Key& key) {
    Guard guard(epochs_, me);
    const Window window = lock_window(key);
    const std::scoped_lock hold(std::adopt_lock, window.link->lock);
    if (!window.holds(key)) return false;
    const std::scoped_lock hold_victim(window.node->link.lock);
    window.link->next.store(window.node->link.next.load());  // Linearization point.
    guard.retire(window.node);
    return true;
  }

  bool contains(Thread me, const Key& key) {
    const Guard guard(epochs_, me);
    const Window window = lock_window(key);
    window.link->lock.unlock();
    return window.holds(key);
  }

 private:
  using Guard = typename Epochs<Memory>::Guard;
  struct Node;

  struct Link {
    explicit Link(Node* after) : next(after) {}

    TtasLock<Memory> lock;
    typename Memory::template Atomic<Node*> next;
  };

  struct Node {
    Node(Key own, Node* after) : key(std::in_place, std::move(own)), link(after) {}

    typename Memory::template Plain<Key> key;
    Link link;
  };

  struct Window {
    [[nodiscard]] bool holds(const Key& key) const {
      return node != nullptr && node->key.read() == key;
    }

    Link* link;
    Node* node;  // The first that is not below the key.
  };

  Window search(const Key& key) {
    Window window{&head_, head_.next.load()};
    while (window.node != nullptr && window.node->key.read() < key) {
      window = {&window.node->link, window.node->link.next.load()};
    }
    return window;
  }

  // A link that is reachable while locked stays so, since erase() locks its victim.
  Window lock_window(const Key& key) {
    Link* link = search(key).link;
    while (true) {
      link->lock.lock();
      const Window again = search(key);
      if (again.link == link) return again;
      std::exchange(link, again.link)->lock.unlock();
    }
  }

  Epochs<Memory> epochs_;
  alignas(line<Memory>) Link head_{nullptr};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_OPTIMISTIC_LIST_H_
