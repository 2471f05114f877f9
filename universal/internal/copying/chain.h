// A list that one slot keeps of the nodes that it has yet to reuse or free. Each has a Plain
// `link`.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_CHAIN_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_CHAIN_H_

#include <concepts>
#include <cstddef>
#include <utility>

#include "waitless/registers/memory.h"

namespace waitless::internal::copying {

template <Storable Node>
class Chain {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Node* top() const { return top_; }

  void push(Node& node) {
    node.link.write(std::exchange(top_, &node));
    ++size_;
  }

  Node& pop() {
    --size_;
    return *std::exchange(top_, top_->link.read());
  }

  // Moves the first node that matches, if any does, to the other chain.
  template <std::predicate<const Node&> Matches>
  void pass_to(Chain& other, Matches matches) {
    for (Node** place = &top_; *place != nullptr; place = &(*place)->link.modify()) {
      if (!matches(**place)) continue;
      --size_;
      other.push(*std::exchange(*place, (*place)->link.read()));
      return;
    }
  }

 private:
  Node* top_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_CHAIN_H_
