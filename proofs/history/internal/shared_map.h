// Immutable maps from numbers to numbers that share their parts. Equal maps are one node, so a node
// can serve as a state, and a change takes logarithmic time and space.
//
// They are big-endian Patricia trees (Okasaki and Gill, 1998), hash-consed.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_SHARED_MAP_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_SHARED_MAP_H_

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace waitless::internal::history {

class SharedMaps {
 public:
  using Map = std::uint32_t;
  using Entry = std::pair<std::uint32_t, std::uint32_t>;
  static constexpr Map empty = 0;

  // The keys ascend strictly.
  Map of(std::span<const Entry> entries);
  Map with(Map map, std::uint32_t key, std::uint32_t value);
  Map without(Map map, std::uint32_t key);

  [[nodiscard]] std::optional<std::uint32_t> find(Map map, std::uint32_t key) const;
  [[nodiscard]] std::uint32_t size(Map map) const { return nodes_[map].size; }
  // The map is not empty.
  [[nodiscard]] Entry first(Map map) const;
  [[nodiscard]] std::vector<Entry> entries(Map map) const;

 private:
  struct Node {
    std::uint32_t key = 0;  // The least.
    std::uint32_t bit = 0;  // The highest in which its keys differ. None in a leaf.
    Map low = 0;            // In a leaf, the value.
    Map high = 0;
    std::uint32_t size = 0;
  };

  Map leaf(std::uint32_t key, std::uint32_t value);
  Map branch(Map low, Map high);

  std::vector<Node> nodes_{1};
  absl::flat_hash_map<Entry, Map> leaves_;
  absl::flat_hash_map<Entry, Map> branches_;
};

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_SHARED_MAP_H_
