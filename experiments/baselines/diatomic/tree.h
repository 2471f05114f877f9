// An unbalanced search tree on diatomic operations (Purcell 6.4). Lock-free, and nodes are freed at
// once. Keys are in the leaves. A change first posts a node in the control field of each interior
// node that it will alter, and any thread can tell from one snapshot what comes next.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_TREE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_TREE_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include "waitless/experiments/baselines/diatomic/memory.h"

namespace waitless::baselines::diatomic {

template <MemoryPolicy Memory>
class Tree {
 public:
  static constexpr Progress progress = weakest(Progress::lock_free, Memory::indivisible_progress);

  explicit Tree(std::size_t /*threads*/) {}

  bool insert(Thread /*me*/, Word key) {
    for (bool done = false; !done;) {
      const Place place = locate(key);
      if (place.holds(key)) return false;
      if (!place.busy) done = post_leaf(place, key);
      if (place.parent != 0) assist(key);
    }
    return true;
  }

  bool erase(Thread /*me*/, Word key) {
    for (bool done = false; !done;) {
      const Place place = locate(key);
      if (!place.holds(key)) return false;
      if (place.parent == 0) {
        done = perform({.link = place.link, .value = 0, .freed = {place.leaf}});
      } else {
        done = !place.busy && memory_.update(place.link, place.leaf);
        assist(key);
      }
    }
    return true;
  }

  bool contains(Thread /*me*/, Word key) { return locate(key).holds(key); }

  // While no call runs, there is a leaf for each key and an interior node between each two.
  [[nodiscard]] std::size_t nodes() const { return memory_.blocks_in_use() - 1; }
  static std::size_t nodes_for(std::size_t keys) { return keys == 0 ? 0 : 2 * keys - 1; }

 private:
  static constexpr Word top = 0;
  // A node's first word is its key. Keys below it are on the left.
  static constexpr Word left = 1;
  static constexpr Word right = 2;
  static constexpr Word control = 3;

  // Where a search ends.
  struct Place {
    [[nodiscard]] bool holds(Word key) const { return leaf != 0 && leaf_key == key; }

    Word parent = 0;
    Word leaf = 0;
    Word leaf_key = 0;
    Link link = {};  // The parent's control field, or else the top.
    bool busy = false;
  };

  // One diatomic update.
  struct Change {
    Link link;
    Word value = 0;
    std::optional<Block> fresh = std::nullopt;  // A new node, in place of the value.
    std::array<Word, 2> freed = {};             // If it succeeds.
  };

  static bool is_leaf(const View& view, Word node) { return view.read(node + left) == 0; }
  static Word branch(const View& view, Word node, Word key) {
    return node + (key < view.read(node) ? left : right);
  }

  static Block join(Word leaf, Word key, Word other_leaf, Word other_key) {
    return key < other_key ? Block{other_key, leaf, other_leaf} : Block{key, other_leaf, leaf};
  }

  // The child that stays when this node goes with the leaf in its control field.
  static Word survivor(const View& view, Word node) {
    return view.read(node + (view.read(node + left) == view.read(node + control) ? right : left));
  }

  Place locate(Word key) {
    return memory_.snapshot([key](const View& view) {
      Place place{.leaf = view.read(top), .link = view.link(top)};
      if (place.leaf == 0) return place;
      while (!is_leaf(view, place.leaf)) {
        place.parent = place.leaf;
        place.link = view.link(place.parent + control);
        place.busy = view.read(place.parent + control) != 0;
        place.leaf = view.read(branch(view, place.parent, key));
      }
      place.leaf_key = view.read(place.leaf);
      return place;
    });
  }

  // With no parent, this is the whole insertion and its linearization point.
  bool post_leaf(const Place& place, Word key) {
    const Word leaf = memory_.allocate({key});
    Change change{.link = place.link, .value = leaf};
    if (place.parent == 0 && place.leaf != 0)
      change.fresh = join(leaf, key, place.leaf, place.leaf_key);
    if (perform(change)) return true;
    memory_.free(leaf);
    return false;
  }

  bool perform(const Change& change) {
    const Word value = change.fresh ? memory_.allocate(*change.fresh) : change.value;
    if (!memory_.update(change.link, value)) {
      if (change.fresh) memory_.free(value);
      return false;
    }
    for (const Word node : change.freed) {
      if (node != 0) memory_.free(node);
    }
    return true;
  }

  // Finishes every change on the path to the key.
  void assist(Word key) {
    const auto topmost = [key](const View& view) -> std::optional<Change> {
      Word parent = 0;
      for (Word node = view.read(top); node != 0 && !is_leaf(view, node);
           node = view.read(branch(view, node, key))) {
        const Word posted = view.read(node + control);
        if (posted != 0)
          return is_leaf(view, posted) ? for_leaf(view, parent, node, posted)
                                       : for_interior(view, node, posted);
        parent = node;
      }
      return std::nullopt;
    };
    while (const std::optional<Change> change = memory_.snapshot(topmost)) perform(*change);
  }

  // The parent's control field is empty, or the search would have stopped there.
  static Change for_leaf(const View& view, Word parent, Word node, Word leaf) {
    const Word side = branch(view, node, view.read(leaf));
    const Word child = view.read(side);
    if (child == leaf) {
      if (parent != 0) return {.link = view.link(parent + control), .value = node};
      // Linearization point of an erasure at the top.
      return {.link = view.link(top), .value = survivor(view, node), .freed = {node, leaf}};
    }
    if (!is_leaf(view, child)) return {.link = view.link(node + control)};
    // Linearization point of an insertion.
    return {.link = view.link(side), .fresh = join(leaf, view.read(leaf), child, view.read(child))};
  }

  static Change for_interior(const View& view, Word node, Word doomed) {
    for (const Word side : {node + left, node + right}) {
      // Linearization point of an erasure.
      if (view.read(side) == doomed)
        return {.link = view.link(side), .value = survivor(view, doomed)};
    }
    return {.link = view.link(node + control), .freed = {doomed, view.read(doomed + control)}};
  }

  DiatomicMemory<Memory> memory_{1};
};

}  // namespace waitless::baselines::diatomic

#endif  // WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_TREE_H_
