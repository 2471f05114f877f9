// A sorted list with hand-over-hand locking (book 9.5). Deadlock-free. A thread waits for a node
// only while it holds the one before, so an unlinked node can be freed at once.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_FINE_LIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_FINE_LIST_H_

#include <concepts>
#include <cstddef>
#include <mutex>
#include <utility>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"

namespace waitless::baselines {

template <std::totally_ordered Key, MemoryPolicy Memory = NativeMemory>
class FineList {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit FineList(std::size_t /*threads*/) {}
  FineList(const FineList&) = delete;
  FineList& operator=(const FineList&) = delete;
  ~FineList() {
    destroy_chain<Memory>(head_.next.read(), [](Node& node) { return node.link.next.read(); });
  }

  bool insert(Thread /*me*/, const Key& key) {
    Link& link = lock_link_to(key);
    const std::scoped_lock hold(std::adopt_lock, link.lock);
    if (holds(link, key)) return false;
    link.next.write(create<Node, Memory>(key, link.next.read()));
    return true;
  }

  bool erase(Thread /*me*/, const Key& key) {
    Link& link = lock_link_to(key);
    const std::scoped_lock hold(std::adopt_lock, link.lock);
    if (!holds(link, key)) return false;
    Node* node = link.next.read();
    node->link.lock.lock();  // Waits out a thread that is ahead.
    link.next.write(node->link.next.read());
    destroy<Memory>(node);
    return true;
  }

  bool contains(Thread /*me*/, const Key& key) {
    Link& link = lock_link_to(key);
    const std::scoped_lock hold(std::adopt_lock, link.lock);
    return holds(link, key);
  }

 private:
  struct Node;

  struct Link {
    explicit Link(Node* after) : next(std::in_place, after) {}

    TtasLock<Memory> lock;
    typename Memory::template Plain<Node*> next;
  };

  struct Node {
    Node(Key own, Node* after) : key(std::in_place, std::move(own)), link(after) {}

    typename Memory::template Plain<Key> key;
    Link link;
  };

  // Each call takes effect while it holds this link.
  Link& lock_link_to(const Key& key) {
    Link* link = &head_;
    link->lock.lock();
    for (Node* node = link->next.read(); node != nullptr && node->key.read() < key;
         node = link->next.read()) {
      node->link.lock.lock();
      std::exchange(link, &node->link)->lock.unlock();
    }
    return *link;
  }

  static bool holds(const Link& link, const Key& key) {
    const Node* node = link.next.read();
    return node != nullptr && node->key.read() == key;
  }

  alignas(line<Memory>) Link head_{nullptr};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_FINE_LIST_H_
