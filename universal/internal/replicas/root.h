// The current checkpoint, and through it the current segment: the one way into the object for a
// thread that holds nothing.
//
// The root word has the checkpoint's index and a count of the pins taken on it, so one
// fetch-and-add both finds and pins it. Pins are released on the replica's own count, which
// meanwhile carries the bias `in_root` and so cannot reach zero. Whoever moves the root on merges
// the two counts.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_ROOT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_ROOT_H_

#include <atomic>
#include <concepts>
#include <cstdint>
#include <type_traits>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/prefetch.h"
#include "waitless/universal/internal/replicas/replica.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/ref.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/storage/table.h"

namespace waitless::internal {

template <Wrappable T, MemoryPolicy Memory>
class Root {
 public:
  using Node = Replica<T, Memory>;

  // If checkpoints are `read` in place, they outlive their pins, so that no reader destroys one.
  Root(Pool<Node, Memory>& replicas, Ref<Node> first, bool read)
      : replicas_(replicas), is_read_(read), word_(first->index()) {
    first->outlive_pins(is_read_);
    first.give_away()->references().store(in_root, std::memory_order_relaxed);  // Not yet shared.
  }
  Root(const Root&) = delete;
  Root& operator=(const Root&) = delete;

  // The checkpoint that was current at the fetch-and-add.
  Ref<Node> pin() {
    Node& checkpoint = find_and_pin();
    move_past(checkpoint);
    return Ref<Node>::adopt(checkpoint);
  }

  // Calls look(T) on the checkpoint that was current at the fetch-and-add, which is the
  // linearization point. It touches nothing that belongs to the thread, so a signal handler may
  // call it. The look comes before move_past(), so that their cache misses overlap.
  template <std::invocable<const T&> Look>
  [[gnu::always_inline]] std::invoke_result_t<Look, const T&> read(Look look) {
    Node& checkpoint = find_and_pin();
    reads_.fetch_add(1, advisory);
    prefetch_to_write(&checkpoint);
    const ScopeExit done([&] {
      move_past(checkpoint);
      checkpoint.unpin();
    });
    return look(checkpoint.state());
  }

  [[nodiscard]] std::uint64_t reads() const { return reads_.load(advisory); }

  // Proposes the private replica `next` to follow the pinned checkpoint `current`, and on winning
  // gives it up. Either way the root has left `current` on return.
  bool replace(Node& current, Ref<Node>& next) {
    renew(next->successor());
    next->outlive_pins(is_read_);
    // Relaxed: other threads learn of `next` only from the consensus below.
    next->references().store(in_root, std::memory_order_relaxed);
    const bool won = current.successor().win(next->index() + 1);
    if (won) {
      next.give_away();
    } else {
      next->references().store(one_reference, std::memory_order_relaxed);
      next->outlive_pins(false);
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

  static bool is_last_pin(Node& former) { return former.references().load() == one_reference; }

  // The holder of the last pin on a former checkpoint may make it a private replica.
  static bool try_make_private(Node& former) {
    if (!is_last_pin(former)) return false;
    former.outlive_pins(false);
    return true;
  }

 private:
  static constexpr std::uint64_t in_root = 1;

  static std::uint32_t index_in(std::uint64_t word) {
    return static_cast<std::uint32_t>(word & index_mask);
  }
  static std::uint64_t pins_in(std::uint64_t word) { return word & ~index_mask; }

  [[gnu::always_inline]] Node& find_and_pin() {
    return replicas_[index_in(word_.fetch_add(one_reference))];
  }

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
  const bool is_read_;
  alignas(cache_line) Atomic<Memory, std::uint64_t> word_;
  Atomic<Memory, std::uint64_t> reads_{0};
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_ROOT_H_
