// Michael's list on diatomic operations (Purcell 6.3). Lock-free, and a node is freed the moment
// it is unlinked: a search is one snapshot, and every word that an update can aim at is written
// before its node goes.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_LIST_H_
#define WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_LIST_H_

#include <cstddef>
#include "waitless/experiments/baselines/diatomic/memory.h"

namespace waitless::baselines::diatomic {

template <MemoryPolicy Memory>
class List {
 public:
  static constexpr Progress progress = weakest(Progress::lock_free, Memory::indivisible_progress);

  explicit List(std::size_t /*threads*/) {}

  bool insert(Thread /*me*/, Word key) {
    while (true) {
      const Window window = find(key);
      if (window.found) return false;
      const Word fresh = memory_.allocate({window.node, key});
      if (memory_.update(window.to_node, fresh)) return true;  // Linearization point.
      memory_.free(fresh);
    }
  }

  bool erase(Thread /*me*/, Word key) {
    while (true) {
      const Window window = find(key);
      if (!window.found) return false;
      if (memory_.update(window.from_node, window.after | mark)) break;  // Linearization point.
    }
    find(key);
    return true;
  }

  bool contains(Thread /*me*/, Word key) { return find(key).found; }

  // While no call runs, there is one for each key.
  [[nodiscard]] std::size_t nodes() const { return memory_.blocks_in_use() - 1; }
  static std::size_t nodes_for(std::size_t keys) { return keys; }

 private:
  // A node's first word is its link, as is word 0 for the head.
  static constexpr Word key_field = 1;
  static constexpr Word mark = 1;

  struct Window {
    Link to_node;
    Word node = 0;  // The first that is marked, or not below the key.
    Link from_node = {};
    Word after = 0;
    bool found = false;
  };

  static Window search(const View& view, Word key) {
    for (Word link = 0;;) {
      const Word node = view.read(link);
      if (node == 0) return {view.link(link)};
      const Word after = view.read(node);
      const Word own = view.read(node + key_field);
      if ((after & mark) != 0 || own >= key)
        return {view.link(link), node, view.link(node), after, own == key};
      link = node;
    }
  }

  Window find(Word key) {
    while (true) {
      const Window window = memory_.snapshot([key](const View& view) { return search(view, key); });
      if ((window.after & mark) == 0) return window;
      if (memory_.update(window.to_node, window.after & ~mark)) memory_.free(window.node);
    }
  }

  DiatomicMemory<Memory> memory_{1};
};

}  // namespace waitless::baselines::diatomic

#endif  // WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_LIST_H_
