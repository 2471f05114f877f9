// The sorted list of Harris and Michael (book 9.8 and 19.5). Lock-free. Erasing marks a node's own
// link, which freezes it; any thread may then unlink the node, and the one that does retires it.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_LOCK_FREE_LIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_LOCK_FREE_LIST_H_

#include <concepts>
#include <cstddef>
#include <utility>
#include "waitless/experiments/baselines/marked.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/reclamation/epochs.h"

namespace waitless::baselines {

template <std::totally_ordered Key, template <class> class Policy = Epochs,
          MemoryPolicy Memory = NativeMemory>
  requires Reclaimer<Policy<Memory>, Memory>
class LockFreeList {
  struct Node;

 public:
  static constexpr Progress progress = Progress::lock_free;

  using Link = typename Memory::template Atomic<Node*>;

  explicit LockFreeList(std::size_t threads, Fault fault = Fault::none)
      : reclaimer_(threads, 2, fault), fault_(fault) {}
  LockFreeList(const LockFreeList&) = delete;
  LockFreeList& operator=(const LockFreeList&) = delete;
  ~LockFreeList() {
    destroy_chain<Memory>(head_.load(), [](Node& node) { return unmarked(node.next.load()); });
  }

  bool insert(Thread me, const Key& key) { return insert_after(head_, me, key).second; }
  bool erase(Thread me, const Key& key) { return erase_after(head_, me, key); }
  bool contains(Thread me, const Key& key) { return contains_after(head_, me, key); }

  // The rest is for searches that take a shortcut. `start` is head(), or the link of a smaller key
  // that is never erased.
  Link& head() { return head_; }

  // Returns the key's link, and whether the key is new.
  std::pair<Link*, bool> insert_after(Link& start, Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    Node* fresh = nullptr;
    for (Backoff<Memory> backoff;; backoff.pause()) {
      Window window = find(guard, start, key);
      if (window.holds(key)) {
        destroy<Memory>(fresh);
        return {&window.node->next, false};
      }
      if (fresh == nullptr) fresh = create<Node, Memory>(key);
      fresh->next.store(window.node, std::memory_order_relaxed);  // The CAS publishes it.
      Link* link = &fresh->next;
      if (window.link->compare_exchange_strong(window.node, fresh))
        return {link, true};  // Linearization point.
      if (fault_.is(Fault::node_not_freed)) fresh = nullptr;
    }
  }

  bool erase_after(Link& start, Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    for (Backoff<Memory> backoff;; backoff.pause()) {
      Window window = find(guard, start, key);
      if (!window.holds(key)) return false;
      // Linearization point.
      if (!window.node->next.compare_exchange_strong(window.after, marked(window.after))) continue;
      if (!unlink(guard, window)) find(guard, start, key);
      if (!fault_.is(Fault::missing_return)) return true;
    }
  }

  bool contains_after(Link& start, Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    if constexpr (Policy<Memory>::covers_all) {
      Node* node = start.load();
      while (node != nullptr && node->key.read() < key) node = unmarked(node->next.load());
      return node != nullptr && node->key.read() == key && !is_marked(node->next.load());
    } else {
      return find(guard, start, key).holds(key);
    }
  }

 private:
  using Guard = typename Policy<Memory>::Guard;

  struct Node {
    explicit Node(Key own) : key(std::in_place, std::move(own)) {}

    typename Memory::template Plain<Key> key;
    Link next{nullptr};
  };

  struct Window {
    [[nodiscard]] bool holds(const Key& key) const {
      return node != nullptr && node->key.read() == key;
    }

    Link* link;
    Node* node;  // The first that is not below the key. It was seen unmarked.
    Node* after;
  };

  static bool unlink(Guard& guard, const Window& window) {
    Node* expected = window.node;
    if (!window.link->compare_exchange_strong(expected, unmarked(window.after))) return false;
    guard.retire(window.node);
    return true;
  }

  Window find(Guard& guard, Link& start, const Key& key) {
    while (true) {
      Window window{&start, start.load(), nullptr};
      std::size_t slot = 0;  // For `node`. The other protects the owner of `link`.
      while (guard.hold(slot, window.node, *window.link, window.node)) {
        if (window.node == nullptr) return window;
        window.after = window.node->next.load();
        if (is_marked(window.after)) {
          if (!unlink(guard, window)) break;
        } else if (window.node->key.read() < key) {
          window.link = &window.node->next;
          slot ^= 1U;
        } else {
          return window;
        }
        window.node = unmarked(window.after);
      }
    }
  }

  Policy<Memory> reclaimer_;
  Injected<Memory> fault_;
  alignas(line<Memory>) Link head_{nullptr};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_LOCK_FREE_LIST_H_
