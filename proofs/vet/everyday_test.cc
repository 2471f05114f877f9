// The table of everyday classes in docs/vetting.md: what vet() says of each, and of its cure.

#include <absl/container/flat_hash_map.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <memory_resource>
#include <random>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "waitless/proofs/vet/testing/expect.h"

namespace waitless::everyday_test {
namespace {

using test::finds;
using test::passes;
using test::vet_briefly;

std::vector<int> keys() { return {1, 2, 3, 4, 5, 6}; }

// Members that are private, as they usually are, and so hidden from the compiler's warnings.
template <bool cured>
class Lru {
 public:
  Lru() = default;
  Lru(const Lru& other) : order_(other.order_), where_(other.where_) {
    if (!cured) return;
    for (auto each = order_.begin(); each != order_.end(); ++each) where_[*each] = each;
  }

  void touch(int key) {
    if (const auto found = where_.find(key); found != where_.end()) order_.erase(found->second);
    where_[key] = order_.insert(order_.begin(), key);
    if (where_.size() <= 4) return;
    where_.erase(order_.back());
    order_.pop_back();
  }
  std::list<int> order() const { return order_; }

  static auto described() {
    return describe<Lru>(mutator("touch", &Lru::touch, keys()), observer("order", &Lru::order));
  }

 private:
  std::list<int> order_;
  std::unordered_map<int, std::list<int>::iterator> where_;
};

TEST(Everyday, LruCache) {
  const VetReport report = vet_briefly(Lru<false>::described());
  ASSERT_TRUE(finds(report, "shared memory"));
  EXPECT_LE(report.findings[0].calls.size(), 4U) << report;
  EXPECT_TRUE(passes(vet_briefly(Lru<true>::described())));
}

template <bool cured>
class OrderBook {
 public:
  void place(int id) {
    const int price = id % 3;
    if (index_.contains(id)) return;
    levels_[price][id] = 10;
    if constexpr (cured) {
      index_[id] = price;
    } else {
      index_[id] = &levels_[price][id];
    }
  }
  int fill(int id) {
    if constexpr (cured) {
      return --levels_[index_.at(id)][id];
    } else {
      return --*index_.at(id);
    }
  }

  static auto described() {
    return describe<OrderBook>(mutator("place", &OrderBook::place, keys()),
                               mutator("fill", &OrderBook::fill, keys()));
  }

 private:
  std::map<int, std::map<int, int>> levels_;
  std::map<int, std::conditional_t<cured, int, int*>> index_;
};

TEST(Everyday, OrderBookWithAnIndex) {
  EXPECT_TRUE(finds(vet_briefly(OrderBook<false>::described()), "shared memory"));
  EXPECT_TRUE(passes(vet_briefly(OrderBook<true>::described())));
}

TEST(Everyday, TtlCache) {
  using Expiries = std::map<int, long>;
  const auto put_at = [](Expiries& cache, int key, long now) { cache[key] = now + 1000; };
  const auto put = [put_at](Expiries& cache, int key) {
    put_at(cache, key, std::chrono::steady_clock::now().time_since_epoch().count());
  };
  const auto expiry =
      observer("expiry", [](const Expiries& c, int key) { return c.at(key); }, keys());
  EXPECT_TRUE(finds(vet_briefly(describe<Expiries>(mutator("put", put, keys()), expiry)), "clock"));
  EXPECT_TRUE(passes(
      vet_briefly(describe<Expiries>(mutator("put", put_at, keys(), values(5L, 9L)), expiry))));
}

struct Setting {
  using Listeners = std::vector<std::function<void(int)>>;

  void set_and_tell(int next) {
    for (const auto& listener : set(next)) listener(next);
  }
  Listeners set(int next) { return std::exchange(value, next) == next ? Listeners() : listeners; }

  int value = 0;
  Listeners listeners;
};

TEST(Everyday, Listeners) {
  if (!test::sees_memory()) GTEST_SKIP() << "no result shows it";
  int told = 0;
  const Setting initial{.listeners = {[&told](int) { ++told; }}};
  EXPECT_TRUE(finds(vet_briefly(describe(initial, mutator("set", &Setting::set_and_tell, keys()))),
                    "outside effect"));
  EXPECT_TRUE(passes(vet_briefly(describe(initial, mutator("set", &Setting::set, keys())))));
  EXPECT_EQ(told, 0);
}

class Pimpl {
 public:
  int add(int more) { return *state_ += more; }
  Pimpl deep_copy() const {
    Pimpl copy;
    *copy.state_ = *state_;
    return copy;
  }

 private:
  std::shared_ptr<int> state_ = std::make_shared<int>();
};

TEST(Everyday, Pimpl) {
  const auto pimpl = describe<Pimpl>(mutator("add", &Pimpl::add, keys()));
  EXPECT_TRUE(finds(vet_briefly(pimpl), "shared memory"));
  EXPECT_TRUE(passes(vet(pimpl, {.sequences = 12, .clone = &Pimpl::deep_copy})));
}

struct Tree {
  struct Node {
    int key;
    std::unique_ptr<Node> left = nullptr;
    std::unique_ptr<Node> right = nullptr;
  };

  int insert(int key) {
    int depth = 0;
    std::unique_ptr<Node>* link = &root;
    for (; *link; ++depth) link = key < (*link)->key ? &(*link)->left : &(*link)->right;
    *link = std::make_unique<Node>(Node{key});
    return depth;
  }
  static std::unique_ptr<Node> copy(const std::unique_ptr<Node>& node) {
    return node ? std::make_unique<Node>(Node{node->key, copy(node->left), copy(node->right)})
                : nullptr;
  }

  std::unique_ptr<Node> root;
};

TEST(Everyday, TreeOfUniquePointers) {
  const auto tree = describe<Tree>(mutator("insert", &Tree::insert, keys()));
  const auto deep = [](const Tree& original) { return Tree{Tree::copy(original.root)}; };
  EXPECT_TRUE(passes(vet(tree, {.sequences = 12, .clone = deep})));
  EXPECT_TRUE(finds(vet(tree, {.sequences = 12, .clone = [](const Tree&) { return Tree(); }}),
                    "copy differs"));
}

class Memoizing {
 public:
  void add(int item) {
    items_.push_back(item);
    largest_ = 0;
  }
  int largest() const {
    if (largest_ == 0 && !items_.empty()) largest_ = std::ranges::max(items_);
    return largest_;
  }

 private:
  std::vector<int> items_;
  mutable int largest_ = 0;
};

TEST(Everyday, Memoizing) {
  const auto memo = describe<Memoizing>(mutator("add", &Memoizing::add, keys()),
                                        observer("largest", &Memoizing::largest));
  EXPECT_TRUE(finds(vet_briefly(memo), "const write"));
  EXPECT_TRUE(passes(vet(memo, {.sequences = 12, .shared_reads = false})));
}

// It refuses items once its room is full.
struct Bounded {
  Bounded() { items.reserve(8); }
  bool push(int item) { return items.size() < items.capacity() && (items.push_back(item), true); }

  std::vector<int> items;
};

TEST(Everyday, ReservedCapacity) {
  const auto bounded = describe<Bounded>(mutator("push", &Bounded::push, keys()));
  const auto with_room = [](const Bounded& original) {
    Bounded copy;
    copy.items.assign(original.items.begin(), original.items.end());
    return copy;
  };
  EXPECT_TRUE(finds(vet_briefly(bounded), "copy differs"));
  EXPECT_TRUE(passes(vet(bounded, {.sequences = 12, .clone = with_room})));
}

// It can be neither copied nor moved.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena& original, std::pmr::memory_resource* resource)
      : items_(original.items_, resource == nullptr ? &pool_ : resource) {}

  std::size_t push(int item) {
    items_.push_back(item);
    return items_.size();
  }
  std::pmr::memory_resource* resource() const { return items_.get_allocator().resource(); }

 private:
  std::pmr::unsynchronized_pool_resource pool_;
  std::pmr::list<int> items_{&pool_};
};

TEST(Everyday, PmrArena) {
  const auto arena = describe<Arena>(mutator("push", &Arena::push, keys()));
  const auto in_the_originals = [](const Arena& from) { return Arena(from, from.resource()); };
  const auto in_its_own = [](const Arena& from) { return Arena(from, nullptr); };
  EXPECT_TRUE(finds(vet(arena, {.sequences = 12, .clone = in_the_originals}), "shared memory"));
  EXPECT_TRUE(passes(vet(arena, {.sequences = 12, .clone = in_its_own})));
}

template <class Map>
auto evicting() {
  const auto evict = [](Map& map) {
    const int first = map.empty() ? 0 : map.begin()->first;
    map.erase(first);
    return first;
  };
  std::vector<int> many(100);
  std::ranges::generate(many, [key = 0]() mutable { return ++key; });
  return describe<Map>(
      mutator("put", [](Map& map, int key) { return ++map[key]; }, many), mutator("evict", evict));
}

TEST(Everyday, AbseilHashTable) {
  using Salted = absl::flat_hash_map<int, int>;
  EXPECT_TRUE(finds(vet_briefly(evicting<Salted>()), "addresses"));
  EXPECT_TRUE(passes(vet_briefly(evicting<std::map<int, int>>())));
  EXPECT_TRUE(passes(vet_briefly(
      describe<Salted>(mutator("put", [](Salted& map, int key) { return ++map[key]; }, keys())))));
}

TEST(Everyday, IdsFromAStatic) {
  const auto from_static = [](std::vector<int>& ids) {
    static int next = 0;
    return ids.emplace_back(++next);
  };
  const auto from_member = [](std::vector<int>& ids) {
    return ids.emplace_back(static_cast<int>(ids.size()));
  };
  EXPECT_TRUE(finds(vet_briefly(describe<std::vector<int>>(mutator("open", from_static))),
                    "outside effect"));
  EXPECT_TRUE(passes(vet_briefly(describe<std::vector<int>>(mutator("open", from_member)))));
}

TEST(Everyday, Dice) {
  const auto from_device = [](std::minstd_rand&) { return std::random_device()() % 6; };
  const auto from_member = [](std::minstd_rand& generator) { return generator() % 6; };
  EXPECT_TRUE(
      finds(vet_briefly(describe<std::minstd_rand>(mutator("roll", from_device))), "randomness"));
  EXPECT_TRUE(passes(vet_briefly(describe<std::minstd_rand>(mutator("roll", from_member)))));
}

template <class Key>
auto word_counts() {
  using Counts = std::map<Key, int>;
  return describe<Counts>(mutator(
      "count", [](Counts& counts, const std::string& word) { return ++counts[word]; },
      values<std::string>("short", "a word too long for the string to hold inline")));
}

TEST(Everyday, ViewsAsKeys) {
  EXPECT_TRUE(finds(vet_briefly(word_counts<std::string_view>()), "kept argument"));
  EXPECT_TRUE(passes(vet_briefly(word_counts<std::string>())));
}

TEST(Everyday, SharedConstants) {
  using Text = std::shared_ptr<const std::string>;
  using Pages = std::deque<Text>;
  const auto add = [](Pages& pages, int size) {
    pages.push_back(std::make_shared<const std::string>(static_cast<std::size_t>(size) * 9, 'x'));
  };
  const auto take = [](Pages& pages) {
    Text first = pages.empty() ? nullptr : pages.front();
    if (first) pages.pop_front();
    return first;
  };
  const Pages initial = {std::make_shared<const std::string>("from before")};
  const VetReport report = vet_briefly(describe(
      initial, mutator("add", add, keys()), mutator("take", take),
      observer("last", [](const Pages& pages) { return pages.empty() ? nullptr : pages.back(); })));
  EXPECT_TRUE(passes(report));
  EXPECT_EQ(report.unchecked.empty(), test::sees_memory()) << report;
}

}  // namespace
}  // namespace waitless::everyday_test
