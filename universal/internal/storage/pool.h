// Reference-counted nodes that are reused and never freed, so that an index names one, and
// retain() is safe even on a node that has been let go.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_STORAGE_POOL_H_
#define WAITLESS_UNIVERSAL_INTERNAL_STORAGE_POOL_H_

#include <concepts>
#include <cstdint>
#include <memory>

#include "waitless/consensus/cas_word.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/ref.h"
#include "waitless/universal/internal/storage/table.h"

namespace waitless::internal {

// Counts are kept above the index bits, so that a count and an index can share a word.
inline constexpr std::uint64_t one_reference = std::uint64_t{1} << index_bits;

// A Node derives from this, and has a clear() that lets go of its contents and may be repeated.
template <Storable Node, MemoryPolicy Memory>
class Pooled {
 public:
  [[nodiscard]] std::uint32_t index() const { return index_; }

  void retain() { references_.fetch_add(one_reference); }

  // A late retain() can lift the count from zero again, so reaching zero gives no right to clear
  // the node. Claiming it does; if that fails, the duty has passed to whoever came between.
  void release() noexcept {
    if (references_.fetch_sub(one_reference) == one_reference && claim()) {
      static_cast<Node*>(this)->clear();
      references_.fetch_sub(one_reference);
    }
  }

  bool claim() {
    std::uint64_t none = 0;
    return references_.load() == 0 && references_.compare_exchange_strong(none, one_reference);
  }

  Atomic<Memory, std::uint64_t>& references() { return references_; }

 private:
  friend Node;
  explicit Pooled(std::uint32_t index) : index_(index) {}

  Atomic<Memory, std::uint64_t> references_{0};
  const std::uint32_t index_;
};

// Makes a consensus object undecided again. Nobody else may be able to reach it.
template <std::unsigned_integral Word, MemoryPolicy Memory>
void renew(CasWordConsensus<Word, Memory>& consensus) {
  std::destroy_at(&consensus);
  std::construct_at(&consensus);
}

template <Indexed Node, MemoryPolicy Memory>
class Pool {
 public:
  explicit Pool(Heap<Memory>& heap) : nodes_(heap) {}

  // Everyone searches from 0 upward, and passes a node only while another holds it. So if at most k
  // nodes are held or sought at once, nobody gets past the first k (Moir and Anderson's long-lived
  // renaming from test-and-set).
  Ref<Node> take() {
    for (std::uint32_t index = 0;; ++index) {
      Node& node = nodes_.reach(index);
      if (node.claim()) {
        node.clear();
        return Ref<Node>::adopt(node);
      }
    }
  }

  [[nodiscard]] std::uint32_t size() const { return nodes_.size(); }
  Node& operator[](std::uint32_t index) const { return nodes_[index]; }

 private:
  Table<Node, Memory> nodes_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_STORAGE_POOL_H_
