// The log of the textbook constructions, and the two ways to append to it (Herlihy, Shavit,
// Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., figures 6.3, 6.4 and 6.6).

#ifndef WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_LOG_H_
#define WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_LOG_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

#include "waitless/consensus/consensus.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/storage.h"
#include "waitless/registers/thread.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal::textbook {

// What the protocol decides on is a pointer to this, so that its type depends on nothing.
struct Link {};

template <Consensus Slot, MemoryPolicy Memory>
class Log {
 public:
  struct Node : Link {
    explicit Node(const Log& log) : decide_next(log.make_(log.threads())) {}

    Slot decide_next;
    Atomic<Memory, Node*> next{nullptr};
    Atomic<Memory, std::uint64_t> seq{0};  // 0 until the node is in the log.
  };

  Log(std::size_t threads, std::function<Slot(std::size_t)> make, std::uint64_t first_seq)
      : threads_(threads),
        make_(std::move(make)),
        tail(*this),
        head(threads, &tail),
        announce(threads, &tail) {
    tail.seq.store(first_seq, std::memory_order_relaxed);  // Not yet shared.
  }

  [[nodiscard]] std::size_t threads() const { return threads_; }

  [[nodiscard]] Node* max_head() const {
    Node* max = head[0].load();
    for (std::size_t i = 1; i < threads_; ++i) {
      Node* other = head[i].load();
      if (other != max && max->seq.load() < other->seq.load()) max = other;
    }
    return max;
  }

  // The node whose turn it is to follow `before`, if it still waits, and otherwise `mine`.
  [[nodiscard]] Node* whose_turn(const Node* before, Node* mine) const {
    Node* help = announce[(before->seq.load() + 1) % threads_].load();
    return help->seq.load() == 0 ? help : mine;
  }

  // One round. Every thread that comes by writes the same `next` and `seq`.
  void extend(Thread me, Node* before, Node* prefer) {
    auto* after =
        static_cast<Node*>(before->decide_next.decide(me, prefer));  // Linearization point.
    before->next.store(after);
    after->seq.store(before->seq.load() + 1);
    head[me.index()].store(after);
  }

 private:
  const std::size_t threads_;
  const std::function<Slot(std::size_t)> make_;

 public:
  Node tail;
  Array<Atomic<Memory, Node*>, Memory> head;  // The last node that each thread has seen.
  Array<Atomic<Memory, Node*>, Memory> announce;
};

// append(log, me, node) puts the node in the log, and returns the rounds that it took.
template <class Rule>
concept AppendRule = requires {
  { Rule::progress } -> std::convertible_to<Progress>;
  { Rule::first_seq } -> std::convertible_to<std::uint64_t>;
};

// Figure 6.4.
struct AppendUnaided {
  static constexpr Progress progress = Progress::lock_free;
  static constexpr std::uint64_t first_seq = 1;

  template <Storable AnyLog>
  static std::size_t append(AnyLog& log, Thread me, typename AnyLog::Node* mine) {
    std::size_t rounds = 0;
    for (; mine->seq.load() == 0; ++rounds) log.extend(me, log.max_head(), mine);
    return rounds;
  }
};

// Figure 6.6. By theorem 6.4.6 it takes at most n + 1 rounds.
struct AppendWithHelp {
  static constexpr Progress progress = Progress::wait_free;
  static constexpr std::uint64_t first_seq = 1;

  template <Storable AnyLog>
  static std::size_t append(AnyLog& log, Thread me, typename AnyLog::Node* mine) {
    auto& head = log.head[me.index()];
    log.announce[me.index()].store(mine);
    head.store(log.max_head());
    std::size_t rounds = 0;
    for (; mine->seq.load() == 0; ++rounds) {
      auto* before = head.load();
      log.extend(me, before, log.whose_turn(before, mine));
    }
    head.store(mine);  // A helper may have stopped before it showed the node in its own head.
    return rounds;
  }
};

}  // namespace waitless::internal::textbook

#endif  // WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_LOG_H_
