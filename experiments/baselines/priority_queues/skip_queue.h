// The priority queue of Lotan and Shavit (book 15.5), on the lock-free skip list. Lock-free. It is
// quiescently consistent and not linearizable: a removal walks along the bottom level, misses an
// item that is added behind it, and may take a later and larger one.
//
// It differs from the book's in two ways. The mark on a node's bottom link says who removed it, so
// there is no second mark. And a ticket tells equal scores apart, where the book refuses the
// second.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SKIP_QUEUE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SKIP_QUEUE_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/sets/lock_free_skiplist.h"

namespace waitless::baselines {

template <std::copyable Item, MemoryPolicy Memory = NativeMemory>
class SkipQueue {
 public:
  static constexpr Progress progress = Progress::lock_free;

  explicit SkipQueue(std::size_t threads) : added_(threads), list_(threads) {}

  void add(Thread me, Item item, std::size_t score) {
    const std::uint64_t ticket = added_[me]++ * added_.size() + me.index();
    list_.insert(me, {{score, ticket}, std::move(item)});
  }

  std::optional<Item> remove_min(Thread me) {
    std::optional<Entry> first = list_.erase_first(me);
    if (!first) return std::nullopt;
    return std::move(first->item);
  }

 private:
  struct Entry {
    bool operator==(const Entry& other) const { return rank == other.rank; }
    std::strong_ordering operator<=>(const Entry& other) const { return rank <=> other.rank; }

    std::pair<std::size_t, std::uint64_t> rank;  // The score and the ticket.
    Item item;
  };

  PerThread<std::uint64_t, Memory> added_;
  LockFreeSkiplist<Entry, Epochs, Memory> list_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_SKIP_QUEUE_H_
