// Purcell's hash table, and his algorithms on diatomic operations.

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>
#include "waitless/experiments/baselines/descriptions.h"
#include "waitless/experiments/baselines/diatomic/list.h"
#include "waitless/experiments/baselines/diatomic/multi_cas.h"
#include "waitless/experiments/baselines/diatomic/tree.h"
#include "waitless/experiments/baselines/map/open_addressed.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::purcell {
namespace {

using namespace baselines;
using namespace baselines::diatomic;
using Sim = SimulatedMemory;

Claim map(const std::vector<unsigned>& keys) {
  using Map = OpenAddressedMap<unsigned, int, Sim>;
  return claims::linearizable<Map>(map_calls(keys)).with(Map::progress);
}

// The checker cannot see into a diatomic memory, so this looks for leaks.
template <Storable Set>
struct Audited : Set {
  explicit Audited(std::size_t threads) : Set(threads) {}
  Audited(const Audited&) = delete;
  Audited& operator=(const Audited&) = delete;

  ~Audited() {
    std::size_t keys = 0;
    for (Word key = 1; key <= 4; ++key) keys += this->contains(Thread(0), key) ? 1U : 0U;
    expect(this->nodes() == Set::nodes_for(keys), "every node that is not in the set is free");
  }
};

template <Storable Set>
Claim set() {
  return claims::linearizable<Audited<Set>>(set_calls({1, 2, 3, 4})).with(Set::progress);
}

struct MultiCasModel {
  bool compare_and_swap(std::span<const Swap> swaps) {
    for (const Swap& swap : swaps) {
      if (objects[swap.object] != swap.expected) return false;
    }
    for (const Swap& swap : swaps) objects[swap.object] = swap.desired;
    return true;
  }

  std::array<Word, 4> objects{};
};

// A compare-and-swap on both objects of a pair.
struct OnPair {
  template <Storable Objects>
  bool operator()(Objects& objects, Word pair) const {
    const std::array<Swap, 2> swaps{
        {{2 * pair, expected[0], desired[0]}, {2 * pair + 1, expected[1], desired[1]}}};
    return objects.compare_and_swap(swaps);
  }

  std::array<Word, 2> expected;
  std::array<Word, 2> desired;
};

Claim multi_cas() {
  const std::vector<Word> pairs{0, 1};
  const auto calls = describe<MultiCasModel>(mutator("take_left", OnPair{{0, 0}, {1, 0}}, pairs),
                                             mutator("take_right", OnPair{{0, 0}, {0, 1}}, pairs),
                                             mutator("move_left", OnPair{{0, 1}, {1, 0}}, pairs),
                                             mutator("drop_left", OnPair{{1, 0}, {0, 0}}, pairs),
                                             observer("is_clear", OnPair{{0, 0}, {0, 0}}, pairs));
  return claims::linearizable<MultiCas<Sim>>(calls).with(MultiCas<Sim>::progress);
}

// Figure 6.1: each call sets one word to one more than the sum of both, and returns that sum.
struct SumsModel {
  Word raise(Word address) {
    words[address] = words[0] + words[1] + 1;
    return words[address] - 1;
  }

  std::array<Word, 2> words{};
};

struct Sums {
  Word raise(Word address) {
    while (true) {
      const auto [link, seen] = memory.snapshot([address](const View& view) {
        return std::pair(view.link(address), SumsModel{{view.read(0), view.read(1)}});
      });
      if (memory.update(link, seen.words[0] + seen.words[1] + 1))
        return seen.words[0] + seen.words[1];
    }
  }

  DiatomicMemory<Sim> memory{2};
};

Claim sums(const std::vector<Word>& addresses) {
  const auto calls = describe<SumsModel>(
      mutator("raise", [](auto& words, Word address) { return words.raise(address); }, addresses));
  return claims::linearizable<Sums>(calls).with(Progress::lock_free);
}

// Sampled scenarios seldom grow a tree in which a node has a grandparent.
std::vector<Scenario> races_in_a_deep_tree() {
  const std::vector<std::string> calls{"erase(1)", "erase(2)", "erase(4)", "insert(3)"};
  std::vector<Scenario> scenarios;
  for (std::size_t one = 0; one < calls.size(); ++one) {
    for (std::size_t other = one; other < calls.size(); ++other) {
      scenarios.push_back({.before = {"insert(1)", "insert(2)", "insert(4)"},
                           .threads = {{calls[one]}, {calls[other], "insert(2)"}},
                           .after = {"contains(1)", "contains(2)", "contains(3)", "contains(4)"}});
    }
  }
  return scenarios;
}

const CheckOptions bounds{.effort = 100'000, .max_states = 500};

const Shelf shelf({
    {.name = "map/open-addressed",
     .about = "Purcell's hash table (ch. 5), with keys that hash apart",
     .claim = [] { return map({0, 4}); },
     .options = bounds},
    {.name = "map/open-addressed-colliding",
     .about = "Purcell's hash table (ch. 5), with keys that share a probe sequence",
     .claim = [] { return map({0, 8}); },
     .options = bounds},
    {.name = "map/open-addressed-one-key",
     .about = "Purcell's hash table (ch. 5), with every call on one key",
     .claim = [] { return map({0}); },
     .options = bounds},
    {.name = "diatomic/one-word",
     .about = "Diatomic operations that update the same word are atomic (Purcell 6.1)",
     .claim = [] { return sums({0}); },
     .options = bounds},
    {.name = "diatomic/list",
     .about = "A list that frees its nodes at once (Purcell 6.3)",
     .claim = set<List<Sim>>,
     .options = bounds},
    {.name = "diatomic/tree",
     .about = "A search tree that frees its nodes at once (Purcell 6.4)",
     .claim = set<Tree<Sim>>,
     .options = bounds},
    {.name = "diatomic/tree-deep",
     .about = "The same tree, with races two levels down",
     .claim = set<Tree<Sim>>,
     .options = {.scenarios = races_in_a_deep_tree(), .effort = 100'000, .max_states = 0}},
    {.name = "diatomic/multi-cas",
     .about = "Compare-and-swap on many objects (Purcell 6.5.1)",
     .claim = multi_cas,
     .options = bounds},
    {.name = "broken/diatomic-claimed-atomic",
     .about = "Two diatomic operations miss each other's updates (Purcell figure 6.1); the fix is "
              "diatomic/multi-cas",
     .claim = [] { return sums({0, 1}); },
     .options = {.scenarios = {{.threads = {{"raise(0)"}, {"raise(1)"}}}}},
     .expected = "linearizability"},
});

}  // namespace
}  // namespace waitless::catalogue::purcell
