#include "waitless/proofs/history/internal/shared_map.h"

#include <algorithm>
#include <bit>

namespace waitless::internal::history {

SharedMaps::Map SharedMaps::leaf(std::uint32_t key, std::uint32_t value) {
  const auto [at, is_new] = leaves_.try_emplace({key, value}, static_cast<Map>(nodes_.size()));
  if (is_new) nodes_.push_back({key, 0, value, empty, 1});
  return at->second;
}

SharedMaps::Map SharedMaps::branch(Map low, Map high) {
  if (low == empty || high == empty) return low + high;
  const auto [at, is_new] = branches_.try_emplace({low, high}, static_cast<Map>(nodes_.size()));
  if (is_new) {
    const std::uint32_t key = nodes_[low].key;
    nodes_.push_back(
        {key, std::bit_floor(key ^ nodes_[high].key), low, high, size(low) + size(high)});
  }
  return at->second;
}

SharedMaps::Map SharedMaps::of(std::span<const Entry> entries) {
  if (entries.empty()) return empty;
  if (entries.size() == 1) return leaf(entries[0].first, entries[0].second);
  const std::uint32_t bit = std::bit_floor(entries.front().first ^ entries.back().first);
  const auto middle =
      std::ranges::partition_point(entries, [&](Entry each) { return (each.first & bit) == 0; });
  const Map low = of({entries.begin(), middle});
  return branch(low, of({middle, entries.end()}));
}

SharedMaps::Map SharedMaps::with(Map map, std::uint32_t key, std::uint32_t value) {
  const Node node = nodes_[map];
  if (std::bit_floor(key ^ node.key) > node.bit) {
    return key < node.key ? branch(leaf(key, value), map) : branch(map, leaf(key, value));
  }
  if (node.bit == 0) return leaf(key, value);
  return (key & node.bit) == 0 ? branch(with(node.low, key, value), node.high)
                               : branch(node.low, with(node.high, key, value));
}

SharedMaps::Map SharedMaps::without(Map map, std::uint32_t key) {
  const Node node = nodes_[map];
  if (node.bit == 0) return node.key == key ? empty : map;
  return (key & node.bit) == 0 ? branch(without(node.low, key), node.high)
                               : branch(node.low, without(node.high, key));
}

std::optional<std::uint32_t> SharedMaps::find(Map map, std::uint32_t key) const {
  while (nodes_[map].bit != 0)
    map = (key & nodes_[map].bit) == 0 ? nodes_[map].low : nodes_[map].high;
  return map != empty && nodes_[map].key == key ? std::optional(nodes_[map].low) : std::nullopt;
}

SharedMaps::Entry SharedMaps::first(Map map) const {
  return {nodes_[map].key, *find(map, nodes_[map].key)};
}

std::vector<SharedMaps::Entry> SharedMaps::entries(Map map) const {
  std::vector<Entry> all;
  for (std::vector<Map> left = {map}; !left.empty();) {
    const Node& node = nodes_[left.back()];
    left.pop_back();
    if (node.size == 1) all.emplace_back(node.key, node.low);
    if (node.size > 1) left.insert(left.end(), {node.high, node.low});
  }
  return all;
}

}  // namespace waitless::internal::history
