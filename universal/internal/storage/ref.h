// One counted reference to a node that has retain() and release().

#ifndef WAITLESS_UNIVERSAL_INTERNAL_STORAGE_REF_H_
#define WAITLESS_UNIVERSAL_INTERNAL_STORAGE_REF_H_

#include <utility>

#include "waitless/registers/memory.h"

namespace waitless::internal {

template <Storable Node>
class Ref {
 public:
  Ref() = default;
  Ref(Ref&& other) noexcept : node_(other.give_away()) {}
  Ref& operator=(Ref&& other) noexcept {
    reset(other.give_away());
    return *this;
  }
  ~Ref() { reset(); }

  // Takes over a reference that is already counted.
  static Ref adopt(Node& node) { return Ref(&node); }

  static Ref share(Node& node) {
    node.retain();
    return Ref(&node);
  }

  // Leaves the reference counted, for someone else to adopt.
  Node* give_away() noexcept { return std::exchange(node_, nullptr); }

  void reset() noexcept { reset(nullptr); }

  explicit operator bool() const { return node_ != nullptr; }
  Node& operator*() const { return *node_; }
  Node* operator->() const { return node_; }

 private:
  explicit Ref(Node* node) : node_(node) {}

  void reset(Node* next) noexcept {
    if (Node* node = std::exchange(node_, next)) node->release();
  }

  Node* node_ = nullptr;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_STORAGE_REF_H_
