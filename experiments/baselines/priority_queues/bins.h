// The bins of a priority queue with a bounded range of scores (book 15.2): one Treiber stack for
// each score. Lock-free. They share their hazard pointers, so an empty bin takes one word.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_BINS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_BINS_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/reclamation/hazard_pointers.h"

namespace waitless::baselines {

template <std::movable Item, MemoryPolicy Memory>
class Bins {
 public:
  Bins(std::size_t threads, std::size_t range) : reclaimer_(threads, 1), tops_(range) {
    if (range == 0) throw std::invalid_argument("a priority queue needs at least one score");
  }
  Bins(const Bins&) = delete;
  Bins& operator=(const Bins&) = delete;
  ~Bins() {
    for (auto& top : tops_)
      destroy_chain<Memory>(top.load(), [](Node& node) { return node.next.read(); });
  }

  [[nodiscard]] std::size_t range() const { return tops_.size(); }

  // Throws std::out_of_range for a score that has no bin.
  void put(std::size_t score, Item item) {
    if (score >= range()) refuse(score);
    auto* fresh = create<Node, Memory>(std::move(item));
    for (Backoff<Memory> backoff;; backoff.pause()) {
      Node* top = tops_[score].load(std::memory_order_relaxed);  // The CAS checks it.
      fresh->next.write(top);
      if (tops_[score].compare_exchange_strong(top, fresh)) return;
    }
  }

  std::optional<Item> get(Thread me, std::size_t score) {
    if (tops_[score].load() == nullptr) return std::nullopt;
    return pop(me, tops_[score]);
  }

 private:
  struct Node {
    explicit Node(Item own) : item(std::in_place, std::move(own)) {}

    typename Memory::template Plain<Item> item;
    typename Memory::template Plain<Node*> next;
  };

  using Top = typename Memory::template Atomic<Node*>;

  std::optional<Item> pop(Thread me, Top& bin) {
    typename HazardPointers<Memory>::Guard guard(reclaimer_, me);
    for (Backoff<Memory> backoff;; backoff.pause()) {
      Node* top = guard.protect(0, bin);
      if (top == nullptr) return std::nullopt;
      if (!bin.compare_exchange_strong(top, top->next.read())) continue;
      std::optional<Item> item = std::move(top->item.modify());
      guard.retire(top);
      return item;
    }
  }

  [[noreturn, gnu::cold]] void refuse(std::size_t score) const {
    throw std::out_of_range("score " + std::to_string(score) + " in a queue for scores below " +
                            std::to_string(range()));
  }

  HazardPointers<Memory> reclaimer_;
  Array<Top, Memory> tops_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_BINS_H_
