// The lazy list of Heller et al. (book 9.7): a node is marked before it is unlinked, so validation
// is local and contains() takes no lock. Deadlock-free. With epochs, contains() never starts again.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_LAZY_LIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_LAZY_LIST_H_

#include <concepts>
#include <cstddef>
#include <mutex>
#include <utility>
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/marked.h"
#include "waitless/experiments/baselines/reclamation/epochs.h"

namespace waitless::baselines {

template <std::totally_ordered Key, template <class> class Policy = Epochs,
          MemoryPolicy Memory = NativeMemory>
  requires Reclaimer<Policy<Memory>, Memory>
class LazyList {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit LazyList(std::size_t threads) : reclaimer_(threads, 2) {}
  LazyList(const LazyList&) = delete;
  LazyList& operator=(const LazyList&) = delete;
  ~LazyList() {
    destroy_chain<Memory>(head_.next.load(), [](Node& node) { return node.link.next.load(); });
  }

  bool insert(Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    while (true) {
      const Window window = search(guard, key);
      if (window.has_member(key)) return false;
      const std::scoped_lock hold(window.link->lock);
      if (!window.is_intact()) continue;
      window.link->next.store(create<Node, Memory>(key, window.node));  // Linearization point.
      return true;
    }
  }

  bool erase(Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    while (true) {
      const Window window = search(guard, key);
      if (!window.has_member(key)) return false;
      const std::scoped_lock hold(window.link->lock);
      if (!window.is_intact()) continue;
      const std::scoped_lock hold_victim(window.node->link.lock);
      Node* after = window.node->link.next.load();
      window.node->link.next.store(marked(after));  // Linearization point.
      window.link->next.store(after);
      guard.retire(window.node);
      return true;
    }
  }

  bool contains(Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    return search(guard, key).has_member(key);
  }

 private:
  using Guard = typename Policy<Memory>::Guard;
  struct Node;

  struct Link {
    explicit Link(Node* after) : next(after) {}

    typename Memory::template Atomic<Node*> next;  // Marked once its own node is erased.
    TtasLock<Memory> lock;
  };

  struct Node {
    Node(Key own, Node* after) : key(std::in_place, std::move(own)), link(after) {}

    typename Memory::template Plain<Key> key;
    Link link;
  };

  struct Window {
    [[nodiscard]] bool has_member(const Key& key) const {
      return node != nullptr && node->key.read() == key && !is_marked(node->link.next.load());
    }

    // Under the link's lock this shows that neither node is marked.
    [[nodiscard]] bool is_intact() const { return link->next.load() == node; }

    Link* link;
    Node* node;  // The first that is not below the key.
  };

  Window search(Guard& guard, const Key& key) {
    Link* link = &head_;
    Waiter<Memory> waiter;
    for (std::size_t slot = 0;;) {
      Node* node = unmarked(link->next.load());
      if (!guard.hold(slot, node, link->next, node)) {
        // The link changed, or it is marked and stays in the way until its eraser goes on.
        link = &head_;
        slot = 0;
        waiter.pause();
      } else if (node != nullptr && node->key.read() < key) {
        link = &node->link;
        slot ^= 1U;
      } else {
        return {link, node};
      }
    }
  }

  Policy<Memory> reclaimer_;
  alignas(line<Memory>) Link head_{nullptr};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_LAZY_LIST_H_
