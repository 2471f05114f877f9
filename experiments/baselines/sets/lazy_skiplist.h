// The lazy skip list of Herlihy, Lev, Luchangco and Shavit (book 14.3). Deadlock-free, and
// contains() takes no lock. A key is in the set while its node is fully linked and not marked.
//
// Locks are taken from the bottom level up, which is from larger keys to smaller ones. A search can
// pass through an unlinked node without knowing it, so nodes are freed by epochs.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_LAZY_SKIPLIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_LAZY_SKIPLIST_H_

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <new>
#include <utility>
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/reclamation/epochs.h"

namespace waitless::baselines {

template <std::totally_ordered Key, MemoryPolicy Memory = NativeMemory>
class LazySkiplist {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit LazySkiplist(std::size_t threads) : reclaimer_(threads) {}
  LazySkiplist(const LazySkiplist&) = delete;
  LazySkiplist& operator=(const LazySkiplist&) = delete;
  ~LazySkiplist() {
    for (Node* node = head_links_[0].load(); node != nullptr;)
      Node::dispose(std::exchange(node, node->tower()[0].load()));
  }

  // Figure 14.6.
  bool insert(Thread me, const Key& key) {
    const Guard guard(reclaimer_, me);
    const std::uint8_t height = random_height();
    raise_to(height);
    Path path;
    for (Waiter<Memory> waiter;; waiter.pause()) {
      if (Node* found = find(key, path)) {
        if (found->status.marked.load()) continue;
        while (!found->fully_linked.load()) waiter.pause();
        return false;
      }
      Predecessors locked(path);
      if (!locked.lock_and_validate(height, nullptr)) continue;
      Node* fresh = Node::make(key, height);
      // The stores that link the node publish these.
      for (std::size_t level = 0; level < height; ++level)
        fresh->tower()[level].store(path.succs[level], std::memory_order_relaxed);
      for (std::size_t level = 0; level < height; ++level) path.links[level]->store(fresh);
      fresh->fully_linked.store(true);  // Linearization point.
      return true;
    }
  }

  // Figure 14.7.
  bool erase(Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    Path path;
    Node* victim = find(key, path);
    if (victim == nullptr || !victim->is_member() || !path.reaches_top_of(*victim)) return false;
    const std::scoped_lock hold(victim->status.lock);
    if (victim->status.marked.load()) return false;
    victim->status.marked.store(true);  // Linearization point.
    for (Waiter<Memory> waiter; !unlink(*victim, path); find(key, path)) waiter.pause();
    guard.retire(victim);
    return true;
  }

  // Figure 14.8.
  bool contains(Thread me, const Key& key) {
    const Guard guard(reclaimer_, me);
    Path path;
    const Node* found = find(key, path);
    return found != nullptr && found->is_member();
  }

 private:
  static constexpr std::size_t max_height = Memory::simulated ? 2 : 24;

  struct Node;
  using Guard = typename Epochs<Memory>::Guard;
  using Link = typename Memory::template Atomic<Node*>;

  // What the head has in common with a node.
  struct Status {
    TtasLock<Memory> lock;
    typename Memory::template Atomic<bool> marked{false};
  };

  // Its links follow it in the same block.
  struct alignas(std::max(alignof(Key), alignof(Link))) Node {
    Node(Key own, std::uint8_t levels) : key(std::in_place, std::move(own)), height(levels) {}

    static std::size_t bytes(std::size_t levels) { return sizeof(Node) + levels * sizeof(Link); }

    static Node* make(Key own, std::uint8_t levels) {
      std::byte* block = Memory::allocate(bytes(levels), alignof(Node));
      std::uninitialized_value_construct_n(reinterpret_cast<Link*>(block + sizeof(Node)), levels);
      return ::new (block) Node(std::move(own), levels);
    }

    static void dispose(Node* node) {
      const std::size_t levels = node->height;
      std::destroy_n(node->tower(), levels);
      std::destroy_at(node);
      Memory::deallocate(reinterpret_cast<std::byte*>(node), bytes(levels), alignof(Node));
    }

    Link* tower() { return reinterpret_cast<Link*>(this + 1); }
    [[nodiscard]] bool is_member() const { return fully_linked.load() && !status.marked.load(); }

    typename Memory::template Plain<Key> key;
    std::uint8_t height;
    Status status;
    typename Memory::template Atomic<bool> fully_linked{false};
  };

  // At each level, the last node that is below a key, its link, and where that led.
  struct Path {
    // If not, the node was being linked or unlinked during the search.
    [[nodiscard]] bool reaches_top_of(const Node& node) const {
      return node.height <= height && succs[node.height - 1U] == &node;
    }

    std::size_t height;
    std::array<Status*, max_height> preds;
    std::array<Link*, max_height> links;
    std::array<Node*, max_height> succs;
  };

  // Holds the locks of a path's lowest levels. The book's locks are reentrant; here a node that is
  // the predecessor at several levels is locked at the lowest.
  class Predecessors {
   public:
    explicit Predecessors(const Path& path) : path_(path) {}
    Predecessors(const Predecessors&) = delete;
    Predecessors& operator=(const Predecessors&) = delete;
    ~Predecessors() {
      for (std::size_t level = 0; level < locked_; ++level) {
        if (is_new(level)) path_.preds[level]->lock.unlock();
      }
    }

    // Whether each still links to the victim, or, with none, to a successor that is not marked.
    bool lock_and_validate(std::size_t height, const Node* victim) {
      while (locked_ < height) {
        const std::size_t level = locked_++;
        if (is_new(level)) path_.preds[level]->lock.lock();
        const Node* succ = victim != nullptr ? victim : path_.succs[level];
        if (path_.preds[level]->marked.load() || path_.links[level]->load() != succ) return false;
        if (succ != victim && succ->status.marked.load()) return false;
      }
      return true;
    }

   private:
    [[nodiscard]] bool is_new(std::size_t level) const {
      return level == 0 || path_.preds[level] != path_.preds[level - 1];
    }

    const Path& path_;
    std::size_t locked_ = 0;
  };

  static std::uint8_t random_height() {
    constexpr std::size_t top = std::size_t{1} << (max_height - 1);
    return static_cast<std::uint8_t>(1 + std::countr_zero(~Memory::choose(top) | top));
  }

  void raise_to(std::size_t height) {
    std::size_t seen = height_.load();
    while (seen < height && !height_.compare_exchange_strong(seen, height)) {
    }
  }

  // Figure 14.5. Returns the first node with the key that it meets, if any.
  Node* find(const Key& key, Path& path) {
    Node* found = nullptr;
    Status* pred = &head_;
    Link* tower = head_links_.data();
    std::size_t level = path.height = height_.load();
    do {
      --level;
      Node* node = tower[level].load();
      for (; node != nullptr && node->key.read() < key; node = tower[level].load()) {
        pred = &node->status;
        tower = node->tower();
      }
      if (found == nullptr && node != nullptr && node->key.read() == key) found = node;
      path.preds[level] = pred;
      path.links[level] = &tower[level];
      path.succs[level] = node;
    } while (level > 0);
    return found;
  }

  // From the top down, so that a node on one level is on all below it.
  static bool unlink(Node& victim, const Path& path) {
    Predecessors locked(path);
    if (!locked.lock_and_validate(victim.height, &victim)) return false;
    for (std::size_t level = victim.height; level-- > 0;)
      path.links[level]->store(victim.tower()[level].load());
    return true;
  }

  Epochs<Memory> reclaimer_;
  typename Memory::template Atomic<std::size_t> height_{1};  // No linked node is taller.
  alignas(line<Memory>) Status head_;
  std::array<Link, max_height> head_links_{};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_LAZY_SKIPLIST_H_
