// The heap of Hunt, Michael, Parthasarathy and Scott (book 15.4.2). Linearizable and deadlock-free.
// A removal moves an item down under its lock. An addition moves its item up in separate steps,
// tagged with its thread, and follows it if a removal lifts it.
//
// The book has a lock for each node. A removal always takes those of two siblings together, so here
// siblings share one. Locks are taken in the order of their indices.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_FINE_GRAINED_HEAP_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_FINE_GRAINED_HEAP_H_

#include <array>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"

namespace waitless::baselines {

template <std::movable Item, MemoryPolicy Memory = NativeMemory>
  requires std::default_initializable<Item>
class FineGrainedHeap {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  FineGrainedHeap(std::size_t threads, std::size_t capacity)
      : threads_(threads), capacity_(capacity), heap_(pairs_for(capacity)) {}

  // Figure 15.11. Throws std::length_error if the heap is full, and std::out_of_range for a thread
  // that it was not made for.
  void add(Thread me, Item item, std::size_t score) {
    if (me.index() >= threads_) refuse_thread(me, threads_);
    const auto mine = static_cast<Tag>(first_owner + me.index());
    std::unique_lock hold(heap_lock_);
    if (size_.read() == capacity_) refuse_item();
    std::size_t child = ++size_.modify();
    {
      const std::scoped_lock hold_leaf(lock_of(child));
      hold.unlock();
      node(child).put({score, std::move(item)}, mine);
    }
    while (child > root) child = step_up(child, mine);
    if (child == settled) return;
    const std::scoped_lock hold_root(lock_of(root));
    if (node(root).tag() == mine) node(root).set_tag(available);
  }

  // Figure 15.10.
  std::optional<Item> remove_min(Thread /*me*/) {
    std::unique_lock hold(heap_lock_);
    if (size_.read() == 0) return std::nullopt;
    const std::size_t bottom = size_.modify()--;
    lock_of(root).lock();
    if (bottom != root) lock_of(bottom).lock();
    hold.unlock();
    std::optional<Item> item = std::move(node(root).entry.modify().item);
    node(bottom).set_tag(empty);  // If its adder is still at work, that finds nothing left to do.
    Entry last = std::move(node(bottom).entry.modify());
    lock_of(bottom).unlock();
    if (bottom != root) percolate_down(std::move(last));
    return item;
  }

 private:
  // The book's status and owner in one: any other tag is that of a thread whose item is busy.
  using Tag = std::uint32_t;
  static constexpr Tag empty = 0;
  static constexpr Tag available = 1;
  static constexpr Tag first_owner = 2;

  static constexpr std::size_t settled = 0;
  static constexpr std::size_t root = 1;

  struct Entry {
    std::size_t score = 0;
    Item item{};
  };

  // The lock orders all accesses but those of a waiter in step_up(), which only picks a moment to
  // try again.
  struct Node {
    [[nodiscard]] Tag tag() const { return tag_word.load(std::memory_order_relaxed); }
    void set_tag(Tag tag) { tag_word.store(tag, std::memory_order_relaxed); }
    [[nodiscard]] std::size_t score() const { return entry.read().score; }
    void put(Entry own, Tag tag) {
      entry.write(std::move(own));
      set_tag(tag);
    }

    typename Memory::template Atomic<Tag> tag_word{empty};
    typename Memory::template Plain<Entry> entry;
  };

  // The children of node n are 2n and 2n + 1, in pair n. Node 0 is not used.
  struct alignas(Memory::simulated ? line<Memory> : line<Memory> / 2) Siblings {
    TtasLock<Memory> lock;
    std::array<Node, 2> nodes;
  };

  static std::size_t pairs_for(std::size_t capacity) {
    if (capacity == 0) throw std::invalid_argument("a heap needs room for at least one item");
    return capacity / 2 + 1;
  }

  [[noreturn, gnu::cold]] void refuse_item() const {
    throw std::length_error("the heap is full, with " + std::to_string(capacity_) + " items");
  }

  Node& node(std::size_t index) { return heap_[index / 2].nodes[index % 2]; }
  TtasLock<Memory>& lock_of(std::size_t index) { return heap_[index / 2].lock; }

  // Returns where to look for the caller's item next.
  std::size_t step_up(std::size_t index, Tag mine) {
    Node& parent = node(index / 2);
    Node& child = node(index);
    Tag above = empty;
    {
      const std::scoped_lock hold_parent(lock_of(index / 2));
      const std::scoped_lock hold_child(lock_of(index));
      if (child.tag() != mine) return index / 2;
      above = parent.tag();
      if (above == available && child.score() < parent.score()) {
        std::swap(child.entry.modify(), parent.entry.modify());
        parent.set_tag(mine);
        child.set_tag(available);
        return index / 2;
      }
      if (above == available) {
        child.set_tag(available);
        return settled;
      }
    }
    // The parent is busy. The book locks it again at once, which can keep its owner out for ever.
    // Watch the child too: if the item is lifted past the parent, a later owner may wait for it.
    for (Waiter<Memory> waiter; parent.tag() == above && child.tag() == mine;) waiter.pause();
    return index;
  }

  // Starts with the root's lock, and ends with none. No other thread can see the node that the
  // entry has reached, so it is written only where it stays.
  void percolate_down(Entry entry) {
    std::size_t parent = root;
    while (parent < heap_.size()) {
      auto& [lock, children] = heap_[parent];
      lock.lock();
      // In arithmetic, since no processor could predict this as a branch.
      const std::size_t right = std::size_t{children[1].tag() != empty} &
                                std::size_t{children[1].score() <= children[0].score()};
      Node& child = children[right];
      const Tag tag = child.tag();
      if (tag == empty || child.score() >= entry.score) {
        lock.unlock();
        break;
      }
      node(parent).put(std::move(child.entry.modify()), tag);
      lock_of(parent).unlock();
      parent = 2 * parent + right;
    }
    node(parent).put(std::move(entry), available);
    lock_of(parent).unlock();
  }

  std::size_t threads_;
  std::size_t capacity_;
  Array<Siblings, Memory> heap_;
  alignas(line<Memory>) BackoffLock<Memory> heap_lock_;
  typename Memory::template Plain<std::size_t> size_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_FINE_GRAINED_HEAP_H_
