// The lock-free skip list of book 14.4, after Fraser. The bottom level is the set, and the others
// are shortcuts. A node is linked from the bottom up, and marked from the top down.
//
// An erased node can still be linked into an upper level by its slow inserter. So a node counts the
// levels that may yet hold it, and whoever takes that count to zero retires it.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_LOCK_FREE_SKIPLIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_LOCK_FREE_SKIPLIST_H_

#include <array>
#include <atomic>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/marked.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/reclamation/epochs.h"

namespace waitless::baselines {

template <std::totally_ordered Key, template <class> class Policy = Epochs,
          MemoryPolicy Memory = NativeMemory>
  requires Reclaimer<Policy<Memory>, Memory>
class LockFreeSkiplist {
 public:
  static constexpr Progress progress = Progress::lock_free;

  explicit LockFreeSkiplist(std::size_t threads, Fault fault = Fault::none)
      : reclaimer_(threads, 2 * max_height), fault_(fault) {}
  LockFreeSkiplist(const LockFreeSkiplist&) = delete;
  LockFreeSkiplist& operator=(const LockFreeSkiplist&) = delete;

  ~LockFreeSkiplist() {
    for (std::size_t level = 0; level < max_height; ++level) {
      for (Node* next = head_[level].load(); next != nullptr;) {
        Node* node = std::exchange(next, unmarked(next->tower()[level].load()));
        if (node->claims.fetch_sub(1) == 1) Node::dispose(node);
      }
    }
  }

  bool insert(Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    Path path;
    Node* fresh = nullptr;
    while (!find(guard, key, path)) {
      if (fresh == nullptr) fresh = Node::make(key, random_height());
      const std::size_t height = fresh->height;
      if (height > path.height) {
        raise_to(height);
        continue;
      }
      // The CAS publishes these.
      for (std::size_t level = 0; level < height; ++level) {
        fresh->tower()[level].store(path.nodes[level], std::memory_order_relaxed);
      }
      if (path.links[0]->compare_exchange_strong(path.nodes[0], fresh)) {  // Linearization point.
        if (height > 1) build_tower(guard, *fresh, path);
        return true;
      }
    }
    if (fresh != nullptr) Node::dispose(fresh);
    return false;
  }

  bool erase(Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    Path path;
    if (!find(guard, key, path)) return false;
    Node* node = path.nodes[0];
    if (!mark_tower(*node)) return false;  // Linearization point.
    if (!unlink_along(guard, *node, path)) find(guard, key, path);
    return true;
  }

  // Erases and returns the first key that it can mark on a walk along the bottom level (book figure
  // 15.13). It is not linearizable, since a smaller key may be inserted behind the walk.
  std::optional<Key> erase_first(Thread me)
    requires Policy<Memory>::covers_all
  {
    Guard guard(reclaimer_, me);
    Node* node = head_[0].load();
    while (node != nullptr && !mark_tower(*node)) node = unmarked(node->tower()[0].load());
    if (node == nullptr) return std::nullopt;
    Path path;
    find(guard, node->key.read(), path);
    return node->key.read();
  }

  bool contains(Thread me, const Key& key) {
    Guard guard(reclaimer_, me);
    if constexpr (Policy<Memory>::covers_all) {
      return search_past_marks(key);
    } else {
      Path path;
      return find(guard, key, path);
    }
  }

 private:
  static constexpr std::size_t max_height = Memory::simulated ? 2 : 24;

  struct Node;
  using Guard = typename Policy<Memory>::Guard;
  using Link = typename Memory::template Atomic<Node*>;

  // Its links follow it in the same block.
  struct alignas(alignof(Key) > alignof(Node*) ? alignof(Key) : alignof(Node*)) Node {
    Node(Key own, std::uint16_t levels)
        : key(std::in_place, std::move(own)),
          height(levels),
          claims(levels == 1 ? levels : static_cast<std::uint16_t>(levels + 1)) {}

    static std::size_t bytes(std::size_t levels) { return sizeof(Node) + levels * sizeof(Link); }

    static Node* make(Key own, std::uint16_t levels) {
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

    typename Memory::template Plain<Key> key;
    std::uint16_t height;
    // One for each level, and one for the inserter of a tall node.
    typename Memory::template Atomic<std::uint16_t> claims;
  };

  // At each level, the first node that is not below a key, and the link to it.
  struct Path {
    std::size_t height;
    std::array<Link*, max_height> links;
    std::array<Node*, max_height> nodes;
  };

  static std::uint16_t random_height() {
    constexpr std::size_t top = std::size_t{1} << (max_height - 1);
    return static_cast<std::uint16_t>(1 + std::countr_zero(~Memory::choose(top) | top));
  }

  void raise_to(std::size_t height) {
    std::size_t seen = height_.load();
    while (seen < height && !height_.compare_exchange_strong(seen, height)) {
    }
  }

  // Returns whether this call set the mark.
  static bool mark(Link& link) {
    Node* after = link.load();
    while (!is_marked(after)) {
      if (link.compare_exchange_strong(after, marked(after))) return true;
    }
    return false;
  }

  // Returns whether this call marked the bottom level.
  static bool mark_tower(Node& node) {
    for (std::size_t level = node.height - 1U; level > 0; --level) mark(node.tower()[level]);
    return mark(node.tower()[0]);
  }

  static void release(Guard& guard, Node& node, std::size_t count) {
    if (node.claims.fetch_sub(static_cast<std::uint16_t>(count)) == count) guard.retire(&node);
  }

  static bool unlink(Guard& guard, Link& link, Node& node, Node* after) {
    Node* expected = &node;
    if (!link.compare_exchange_strong(expected, unmarked(after))) return false;
    release(guard, node, 1);
    return true;
  }

  // Saves a search if the path to a marked node still holds.
  static bool unlink_along(Guard& guard, Node& node, const Path& path) {
    if (node.height > path.height) return false;
    for (std::size_t level = node.height; level-- > 0;) {
      if (!unlink(guard, *path.links[level], node, node.tower()[level].load())) return false;
    }
    return true;
  }

  void build_tower(Guard& guard, Node& node, Path& path) {
    std::size_t level = 1;
    while (level < node.height) {
      Link& own = node.tower()[level];
      Node* after = own.load();
      if (is_marked(after)) break;
      // A search since the node was made may have found another successor.
      if (after != path.nodes[level] && !fault_.is(Fault::stale_successor) &&
          !own.compare_exchange_strong(after, path.nodes[level])) {
        break;
      }
      if (path.links[level]->compare_exchange_strong(path.nodes[level], &node)) {
        ++level;
      } else {
        find(guard, node.key.read(), path);
      }
    }
    if (is_marked(node.tower()[1].load())) find(guard, node.key.read(), path);
    release(guard, node, node.height - level + 1);
  }

  // Unlinks the marked nodes in its way. Returns whether the key is there.
  bool find(Guard& guard, const Key& key, Path& path) {
    while (!try_find(guard, key, path)) {
    }
    return path.nodes[0] != nullptr && path.nodes[0]->key.read() == key;
  }

  bool try_find(Guard& guard, const Key& key, Path& path) {
    Link* tower = head_.data();
    std::size_t level = path.height = height_.load();
    do {
      --level;
      std::size_t slot = 2 * level;  // For `node`. Its twin, or one above, protects `tower`.
      Node* node = tower[level].load();
      if (is_marked(node)) return false;
      while (node != nullptr) {
        if (!guard.hold(slot, node, tower[level], node)) return false;
        Node* after = node->tower()[level].load();
        if (is_marked(after)) {
          if (!unlink(guard, tower[level], *node, after)) return false;
        } else if (node->key.read() < key) {
          tower = node->tower();
          slot ^= 1U;
        } else {
          break;
        }
        node = unmarked(after);
      }
      path.links[level] = &tower[level];
      path.nodes[level] = node;
    } while (level > 0);
    return true;
  }

  // Writes nothing and never starts again.
  bool search_past_marks(const Key& key) {
    Link* tower = head_.data();
    Node* node = nullptr;
    for (std::size_t level = height_.load(); level-- > 0;) {
      if (fault_.is(Fault::null_curr)) tower = dereference<Memory>(node).tower();
      node = unmarked(tower[level].load());
      while (node != nullptr) {
        Node* after = node->tower()[level].load();
        if (is_marked(after) && fault_.is(Fault::waits_for_unlink)) {
          Memory::spin_hint();
          after = tower[level].load();
        } else if (!is_marked(after)) {
          if (!(node->key.read() < key)) break;
          tower = node->tower();
        }
        node = unmarked(after);
      }
    }
    return node != nullptr && node->key.read() == key;
  }

  Policy<Memory> reclaimer_;
  Injected<Memory> fault_;
  typename Memory::template Atomic<std::size_t> height_{1};  // No linked node is taller.
  alignas(line<Memory>) std::array<Link, max_height> head_{};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_LOCK_FREE_SKIPLIST_H_
