// A sorted list for one thread at a time: the body of the coarse list, and a bucket of the striped
// table.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_CHAIN_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_CHAIN_H_

#include <concepts>
#include <utility>
#include "waitless/experiments/baselines/layout.h"

namespace waitless::baselines {

template <std::totally_ordered Key, MemoryPolicy Memory>
class Chain {
 public:
  Chain() = default;
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  ~Chain() {
    destroy_chain<Memory>(head_.read(), [](Node& node) { return node.next.read(); });
  }

  bool insert(const Key& key) {
    Link& link = find(key);
    if (holds(link, key)) return false;
    link.write(create<Node, Memory>(key, link.read()));
    return true;
  }

  bool erase(const Key& key) {
    Link& link = find(key);
    if (!holds(link, key)) return false;
    destroy<Memory>(std::exchange(link.modify(), link.read()->next.read()));
    return true;
  }

  bool contains(const Key& key) { return holds(find(key), key); }

  // Moves each node to the chain home_of(key).
  template <std::invocable<const Key&> Home>
  void scatter(Home home_of) {
    while (Node* node = head_.read()) {
      head_.write(node->next.read());
      Link& link = home_of(node->key).find(node->key);
      node->next.write(std::exchange(link.modify(), node));
    }
  }

 private:
  struct Node;
  using Link = typename Memory::template Plain<Node*>;

  struct Node {
    Node(Key own, Node* after) : key(std::move(own)), next(std::in_place, after) {}

    Key key;
    Link next;
  };

  Link& find(const Key& key) {
    Link* link = &head_;
    while (link->read() != nullptr && link->read()->key < key) link = &link->read()->next;
    return *link;
  }

  static bool holds(const Link& link, const Key& key) {
    return link.read() != nullptr && link.read()->key == key;
  }

  Link head_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_CHAIN_H_
