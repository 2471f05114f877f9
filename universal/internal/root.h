// The current checkpoint, and through it the current segment: the one way into the object for a
// thread that holds nothing.
//
// The root word has the checkpoint's index and a count of the pins taken on it, so one
// fetch-and-add both finds and pins it. Pins are released on the replica's own count, which
// meanwhile carries the bias `in_root` and so cannot reach zero. Whoever moves the root on merges
// the two counts.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ROOT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ROOT_H_

#include <atomic>
#include <cstdint>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/replica.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/ref.h"
#include "waitless/universal/internal/storage/table.h"

namespace waitless::internal {

template <Sequential T, MemoryPolicy Memory>
class Root {
 public:
  using Node = Replica<T, Memory>;

  Root(Pool<Node, Memory>& replicas, Ref<Node> first) : replicas_(replicas), word_(first->index()) {
    first.give_away()->references().store(in_root);
  }
  Root(const Root&) = delete;
  Root& operator=(const Root&) = delete;

  ~Root() { replicas_[index_in(word_.load())].clear(); }

  // The checkpoint that was current at the fetch-and-add.
  Ref<Node> pin() {
    Node& checkpoint = replicas_[index_in(word_.fetch_add(one_reference))];
    move_past(checkpoint);
    return Ref<Node>::adopt(checkpoint);
  }

  // Proposes the private replica `next` to follow the pinned checkpoint `current`, and on winning
  // gives it up. Either way the root has left `current` on return.
  bool replace(Node& current, Ref<Node>& next) {
    renew(next->successor());
    // Relaxed: other threads learn of `next` only from the consensus below.
    next->references().store(in_root, std::memory_order_relaxed);
    const bool won = current.successor().win(next->index() + 1);
    if (won) {
      next.give_away();
    } else {
      next->references().store(one_reference, std::memory_order_relaxed);
    }
    move_past(current);
    return won;
  }

  // Whether the caller's pin seems to be the only one on the current checkpoint. Advice only.
  [[nodiscard]] bool seems_unshared(Node& current) const {
    const std::uint64_t word = word_.load(advisory);
    return index_in(word) == current.index() &&
           pins_in(word) + current.references().load(advisory) == in_root + one_reference;
  }

  // Whether the caller's pin is the last on a former checkpoint, which makes it a private replica.
  static bool is_last_pin(Node& former) { return former.references().load() == one_reference; }

 private:
  static constexpr std::uint64_t in_root = 1;

  static std::uint32_t index_in(std::uint64_t word) {
    return static_cast<std::uint32_t>(word & index_mask);
  }
  static std::uint64_t pins_in(std::uint64_t word) { return word & ~index_mask; }

  // The CAS fails only for a new pin, and a thread that pins a checkpoint with a successor comes
  // here before it can pin again: so at most twice for each other thread. The caller's pin keeps
  // the index from being reused.
  void move_past(Node& checkpoint) {
    const std::uint32_t successor = checkpoint.successor().decision();
    if (successor == 0) return;
    std::uint64_t word = word_.load();
    while (index_in(word) == checkpoint.index()) {
      if (word_.compare_exchange_strong(word, successor - 1)) {
        checkpoint.references().fetch_add(pins_in(word) - in_root);
        return;
      }
    }
  }

  Pool<Node, Memory>& replicas_;
  Atomic<Memory, std::uint64_t> word_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ROOT_H_
