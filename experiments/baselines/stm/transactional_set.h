// A sequential hash set of sorted chains, made concurrent by transactions. It does not grow. Epochs
// keep an erased node for the transactions that have not yet noticed.
//
//   TransactionalSet<long, OrecStm> set(threads);

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STM_TRANSACTIONAL_SET_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STM_TRANSACTIONAL_SET_H_

#include <bit>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>
#include "waitless/experiments/baselines/hash.h"
#include "waitless/experiments/baselines/reclamation/epochs.h"
#include "waitless/experiments/baselines/stm/cell.h"

namespace waitless::baselines {

template <Hashable Key, template <class> class Stm, MemoryPolicy Memory = NativeMemory>
  requires std::totally_ordered<Key>
class TransactionalSet {
 public:
  static constexpr Progress progress = Stm<Memory>::progress;

  explicit TransactionalSet(std::size_t threads, std::size_t buckets = Memory::simulated ? 2 : 4096,
                            Fault fault = Fault::none)
      : stm_(threads, fault), epochs_(threads), buckets_(buckets) {
    if (!std::has_single_bit(buckets))
      throw std::invalid_argument("the number of buckets must be a power of two");
  }
  TransactionalSet(const TransactionalSet&) = delete;
  TransactionalSet& operator=(const TransactionalSet&) = delete;
  ~TransactionalSet() {
    for (Link& bucket : buckets_)
      destroy_chain<Memory>(bucket.get(), [](Node& node) { return node.next.get(); });
  }

  bool insert(Thread me, const Key& key) {
    const Guard guard(epochs_, me);
    Node* fresh = nullptr;
    const bool added = stm_.atomically(me, [&](Transaction& transaction) -> std::optional<bool> {
      const std::optional<Window> window = find(transaction, key);
      if (!window) return std::nullopt;
      if (window->holds(key)) return false;
      if (fresh == nullptr) fresh = create<Node, Memory>(key);
      fresh->next.set(window->node);
      transaction.write(*window->link, fresh);
      return true;
    });
    if (!added) destroy<Memory>(fresh);
    return added;
  }

  bool erase(Thread me, const Key& key) {
    Guard guard(epochs_, me);
    Node* victim = stm_.atomically(me, [&](Transaction& transaction) -> std::optional<Node*> {
      const std::optional<Window> window = find(transaction, key);
      if (!window) return std::nullopt;
      if (!window->holds(key)) return nullptr;
      const std::optional<Node*> after = transaction.read(window->node->next);
      if (!after) return std::nullopt;
      transaction.write(*window->link, *after);
      return window->node;
    });
    if (victim != nullptr) guard.retire(victim);
    return victim != nullptr;
  }

  bool contains(Thread me, const Key& key) {
    const Guard guard(epochs_, me);
    return stm_.atomically(me, [&](Transaction& transaction) -> std::optional<bool> {
      const std::optional<Window> window = find(transaction, key);
      if (!window) return std::nullopt;
      return window->holds(key);
    });
  }

 private:
  struct Node;
  using Link = Cell<Node*, Memory>;
  using Guard = typename Epochs<Memory>::Guard;
  using Transaction = typename Stm<Memory>::Transaction;

  struct Node {
    explicit Node(Key own) : key(std::in_place, std::move(own)) {}

    typename Memory::template Plain<Key> key;
    Link next;
  };

  struct Window {
    [[nodiscard]] bool holds(const Key& key) const {
      return node != nullptr && node->key.read() == key;
    }

    Link* link;
    Node* node;  // The first that is not below the key.
  };

  std::optional<Window> find(Transaction& transaction, const Key& key) {
    Link* link = &buckets_[hash_of<Memory>(key) & (buckets_.size() - 1)];
    while (const std::optional<Node*> node = transaction.read(*link)) {
      if (*node == nullptr || !((*node)->key.read() < key)) return Window{link, *node};
      link = &(*node)->next;
    }
    return std::nullopt;
  }

  Stm<Memory> stm_;
  Epochs<Memory> epochs_;
  Array<Link, Memory> buckets_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STM_TRANSACTIONAL_SET_H_
