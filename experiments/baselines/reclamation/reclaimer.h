// What a structure asks of a way to free nodes that other threads may still be reading (book ch.
// 19). Each call holds a Guard:
//
//   typename Reclaimer::Guard guard(reclaimer_, me);
//   Node* node = guard.protect(0, top_);  // Safe to read until slot 0 is used again.
//   if (top_.compare_exchange_strong(node, node->next)) guard.retire(node);
//
// The structure must load and unlink with sequential consistency, which stands in for the usual
// fences: it costs no more on x86-64, and ThreadSanitizer understands it.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_RECLAIMER_H_
#define WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_RECLAIMER_H_

#include <concepts>
#include <cstddef>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/storage.h"

namespace waitless::baselines {

// A node that has been unlinked, and how to free it.
struct Retired {
  // A node whose size varies has a static dispose(node).
  template <MemoryPolicy Memory, Storable Node>
  static Retired of(Node* node) {
    return {reinterpret_cast<std::byte*>(node), [](std::byte* block) {
              auto* typed = reinterpret_cast<Node*>(block);
              if constexpr (requires { Node::dispose(typed); }) {
                Node::dispose(typed);
              } else {
                destroy<Memory>(typed);
              }
            }};
  }

  void free() const { dispose(address); }

  std::byte* address;
  void (*dispose)(std::byte*);
};

template <class Policy, class Memory>
concept Reclaimer =
    std::constructible_from<Policy, std::size_t /*threads*/, std::size_t /*slots*/, Fault> &&
    requires(typename Policy::Guard guard, typename Memory::template Atomic<int*> link, int* node,
             std::size_t slot) {
      // Whether a guard covers every node that it can reach, even through an unlinked one.
      { Policy::covers_all } -> std::convertible_to<bool>;
      // Loads a link that is not marked, and protects its node.
      { guard.protect(slot, link) } -> std::same_as<int*>;
      // Protects a node that was reachable when the link held the given value. False if the link
      // has changed and the node may be gone.
      { guard.hold(slot, node, link, node) } -> std::same_as<bool>;
      guard.retire(node);
    };

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_RECLAIMER_H_
