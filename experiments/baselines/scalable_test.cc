// The counters, sorts and priority queues, alone and on real threads, and the limits of the growing
// hash sets. WAITLESS_STRESS=N makes the runs on threads N times as long.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <random>
#include <stdexcept>
#include <utility>
#include <vector>
#include "waitless/experiments/baselines/counting/bitonic_network.h"
#include "waitless/experiments/baselines/counting/combining_tree.h"
#include "waitless/experiments/baselines/counting/description.h"
#include "waitless/experiments/baselines/counting/diffracting_tree.h"
#include "waitless/experiments/baselines/counting/network_counter.h"
#include "waitless/experiments/baselines/counting/periodic_network.h"
#include "waitless/experiments/baselines/priority_queues/description.h"
#include "waitless/experiments/baselines/priority_queues/fine_grained_heap.h"
#include "waitless/experiments/baselines/priority_queues/phased_tree.h"
#include "waitless/experiments/baselines/priority_queues/simple_linear.h"
#include "waitless/experiments/baselines/priority_queues/simple_tree.h"
#include "waitless/experiments/baselines/priority_queues/skip_queue.h"
#include "waitless/experiments/baselines/sets/cuckoo_hash.h"
#include "waitless/experiments/baselines/sets/lazy_skiplist.h"
#include "waitless/experiments/baselines/sets/refinable_hash.h"
#include "waitless/experiments/baselines/sorting/bitonic_sort.h"
#include "waitless/experiments/baselines/sorting/sample_sort.h"
#include "waitless/experiments/baselines/testing/threads.h"
#include "waitless/proofs/history/stress.h"

namespace waitless::scalable_test {

// It balances, but it is only one stage of a bitonic network.
template <class Memory>
struct MergerAlone : baselines::Merger<Memory> {
  explicit MergerAlone(std::size_t width)
      : baselines::Merger<Memory>(width, baselines::Fault::none) {}
};

// All of these have one hash.
struct Colliding {
  bool operator==(const Colliding&) const = default;

  int number = 0;
};

}  // namespace waitless::scalable_test

template <>
struct std::hash<waitless::scalable_test::Colliding> {
  std::size_t operator()(waitless::scalable_test::Colliding /*key*/) const { return 1; }
};

namespace waitless::scalable_test {
namespace {

using namespace baselines;
using Numbers = std::vector<std::size_t>;

constexpr std::size_t threads = 4;
constexpr Thread first(0);

using AnyCounter = std::function<std::uint64_t(Thread)>;

template <class Counter>
AnyCounter counter_of(std::size_t size) {
  return [counter = std::make_shared<Counter>(size)](Thread me) {
    return counter->get_and_increment(me);
  };
}

// Quiescent consistency: the calls of each round return the next numbers, in any order.
bool counts_in_rounds(const AnyCounter& counter, std::size_t callers) {
  std::size_t next = 0;
  for (const std::size_t calls : {std::size_t{1}, test::scaled(1001), std::size_t{7}}) {
    Numbers seen(callers * calls);
    test::run_threads(callers, [&](Thread me) {
      for (std::size_t call = 0; call < calls; ++call)
        seen[me.index() * calls + call] = counter(me);
    });
    std::ranges::sort(seen);
    for (const std::size_t number : seen) {
      if (number != next++) return false;
    }
  }
  return true;
}

TEST(Counters, SkipNoNumberAndRepeatNone) {
  for (const std::size_t width : {2U, 4U, 16U}) {
    EXPECT_TRUE(counts_in_rounds(counter_of<NetworkCounter<BitonicNetwork>>(width), 5)) << width;
    EXPECT_TRUE(counts_in_rounds(counter_of<NetworkCounter<PeriodicNetwork>>(width), 5)) << width;
    EXPECT_TRUE(counts_in_rounds(counter_of<NetworkCounter<DiffractingTree>>(width), 5)) << width;
  }
  for (const std::size_t callers : {1U, 2U, 3U, 7U})
    EXPECT_TRUE(counts_in_rounds(counter_of<CombiningTree<>>(callers), callers)) << callers;
}

// A network counts if tokens that pass one at a time leave on successive wires, wherever they
// enter.
bool counts_from_any_wires(const AnyCounter& counter, std::size_t width) {
  std::minstd_rand random(width);
  for (std::uint64_t token = 0; token < 4000; ++token) {
    if (counter(Thread(random() % width)) != token) return false;
  }
  return true;
}

TEST(Counters, NetworksHaveTheStepProperty) {
  for (std::size_t width = 2; width <= 64; width *= 2) {
    EXPECT_TRUE(counts_from_any_wires(counter_of<NetworkCounter<BitonicNetwork>>(width), width));
    EXPECT_TRUE(counts_from_any_wires(counter_of<NetworkCounter<PeriodicNetwork>>(width), width));
    EXPECT_TRUE(counts_from_any_wires(counter_of<NetworkCounter<DiffractingTree>>(width), width));
  }
  EXPECT_FALSE(counts_from_any_wires(counter_of<NetworkCounter<MergerAlone>>(8), 8));
  EXPECT_FALSE(counts_in_rounds(counter_of<NetworkCounter<MergerAlone>>(8), 3));
}

TEST(Counters, TheCombiningTreeIsLinearizable) {
  const StressReport report = stress([] { return CombiningTree<>(6); }, counter_calls(),
                                     {.threads = 6, .rounds = test::scaled(24), .calls = 50});
  EXPECT_TRUE(report) << report;
}

TEST(Counters, RefuseBadSizes) {
  for (const std::size_t width : {0U, 1U, 6U}) {
    EXPECT_THROW(counter_of<NetworkCounter<BitonicNetwork>>(width), std::invalid_argument);
    EXPECT_THROW(counter_of<NetworkCounter<PeriodicNetwork>>(width), std::invalid_argument);
    EXPECT_THROW(counter_of<NetworkCounter<DiffractingTree>>(width), std::invalid_argument);
  }
  EXPECT_THROW(counter_of<CombiningTree<>>(0), std::invalid_argument);
  EXPECT_THROW(counter_of<CombiningTree<>>(3)(Thread(3)), std::out_of_range);
}

std::vector<Comparator> bitonic_comparators(std::size_t width) {
  std::vector<Comparator> all;
  for_each_bitonic_layer(width, [&](const auto& layer) {
    std::vector<int> uses(width);
    for (std::size_t index = 0; index < width / 2; ++index) {
      all.push_back(layer(index));
      ++uses.at(all.back().north);
      ++uses.at(all.back().south);
    }
    EXPECT_EQ(std::ranges::count(uses, 1), width) << "two comparators share a wire";
  });
  return all;
}

// Bit i of a word is wire i, so a sorted word has all its ones at the top.
bool sorts_all_zeros_and_ones(const std::vector<Comparator>& network, std::size_t width) {
  const std::uint32_t end = 1U << width;
  for (std::uint32_t input = 1; input < end; ++input) {
    std::uint32_t word = input;
    for (const auto [north, south] : network) {
      const std::uint32_t swaps = (word >> north) & ~(word >> south) & 1U;
      word ^= swaps << north | swaps << south;
    }
    if (word + (word & -word) != end) return false;
  }
  return true;
}

TEST(Sorts, TheBitonicNetworkSortsByTheZeroOnePrinciple) {
  for (const std::size_t width : {2U, 4U, 8U, 16U})
    EXPECT_TRUE(sorts_all_zeros_and_ones(bitonic_comparators(width), width)) << width;
}

TEST(Sorts, TheZeroOnePrincipleMissesNoLostComparator) {
  const std::vector<Comparator> whole = bitonic_comparators(8);
  ASSERT_EQ(whole.size(), 24U);
  for (std::size_t lost = 0; lost < whole.size(); ++lost) {
    std::vector<Comparator> rest = whole;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(lost));
    EXPECT_FALSE(sorts_all_zeros_and_ones(rest, 8)) << lost;
  }
}

// One sorter takes each size in turn, with few different items and with many.
template <class Sorter>
bool agrees_with_std_sort(std::size_t callers, const Numbers& sizes) {
  Sorter sorter(callers);
  std::minstd_rand random(callers);
  for (const std::size_t size : sizes) {
    for (const std::size_t kinds : {3U, 1'000'000U}) {
      Numbers expected(size);
      std::vector<typename Sorter::Cell> items(size);
      for (std::size_t index = 0; index < size; ++index)
        items[index].write(expected[index] = random() % kinds);
      std::ranges::sort(expected);
      test::run_threads(callers, [&](Thread me) { sorter.sort(me, items); });
      for (std::size_t index = 0; index < size; ++index) {
        if (items[index].read() != expected[index]) return false;
      }
    }
  }
  return true;
}

TEST(Sorts, AgreeWithStdSort) {
  for (const std::size_t callers : {1U, 2U, 3U}) {
    EXPECT_TRUE(agrees_with_std_sort<BitonicSort<std::size_t>>(callers, {2, 4, 1024})) << callers;
    EXPECT_TRUE(agrees_with_std_sort<SampleSort<std::size_t>>(callers, {5003, 0, 1, 2})) << callers;
  }
  EXPECT_THROW(agrees_with_std_sort<BitonicSort<std::size_t>>(0, {}), std::invalid_argument);
  std::vector<BitonicSort<std::size_t>::Cell> three(3);
  EXPECT_THROW(BitonicSort<std::size_t>(1).sort(first, three), std::invalid_argument);
}

struct AnyPriorityQueue {
  template <class Queue, class... Sizes>
  static AnyPriorityQueue of(const char* name, Sizes... sizes) {
    const auto queue = std::make_shared<Queue>(threads, sizes...);
    return {
        name,
        [queue](Thread me, std::size_t item, std::size_t score) { queue->add(me, item, score); },
        [queue](Thread me) { return queue->remove_min(me); }};
  }

  const char* name;
  std::function<void(Thread, std::size_t, std::size_t)> add;
  std::function<std::optional<std::size_t>(Thread)> remove_min;
};

constexpr std::size_t scores = 13;

std::vector<AnyPriorityQueue> priority_queues(std::size_t capacity) {
  return {AnyPriorityQueue::of<SimpleLinear<std::size_t>>("bins", scores),
          AnyPriorityQueue::of<SimpleTree<std::size_t>>("tree", scores),
          AnyPriorityQueue::of<FineGrainedHeap<std::size_t>>("heap", capacity),
          AnyPriorityQueue::of<SkipQueue<std::size_t>>("skip list"),
          AnyPriorityQueue::of<PhasedTree<std::size_t>>("tree in phases", scores)};
}

TEST(PriorityQueues, FollowTheirModel) {
  for (const AnyPriorityQueue& queue : priority_queues(4000)) {
    PriorityQueueModel model;
    std::minstd_rand random(1);
    for (std::size_t call = 0; call < 4000; ++call) {
      // It fills and empties by turns.
      if (random() % 3 <= call / 250 % 2) {
        const std::size_t score = random() % scores;
        queue.add(first, score, score);
        model.add(first, score, score);
      } else {
        ASSERT_EQ(queue.remove_min(first), model.remove_min(first)) << queue.name;
      }
    }
  }
}

// Every item comes out once, and those that are left when the threads end come out in order.
bool keeps_its_items(const AnyPriorityQueue& queue, std::size_t items_each) {
  std::vector<Numbers> taken(threads);
  test::run_threads(threads, [&](Thread me) {
    std::minstd_rand random(me.index() + 1);
    for (std::size_t count = 0; count < items_each; ++count) {
      const std::size_t item = count * threads + me.index();
      queue.add(me, item, item % scores);
      if (random() % 8 == 0) continue;
      if (const auto removed = queue.remove_min(me)) taken[me.index()].push_back(*removed);
    }
  });
  Numbers all;
  while (const auto removed = queue.remove_min(first)) {
    if (!all.empty() && *removed % scores < all.back() % scores) return false;
    all.push_back(*removed);
  }
  for (const Numbers& some : taken) all.insert(all.end(), some.begin(), some.end());
  std::ranges::sort(all);
  Numbers expected(threads * items_each);
  std::iota(expected.begin(), expected.end(), 0);
  return all == expected;
}

TEST(PriorityQueues, KeepTheirItemsOnRealThreads) {
  const std::size_t items_each = test::scaled(3000);
  for (AnyPriorityQueue& queue : priority_queues(threads * items_each)) {
    EXPECT_TRUE(keeps_its_items(queue, items_each)) << queue.name;
    queue.add = [add = queue.add](Thread me, std::size_t item, std::size_t score) {
      if (item != 7) add(me, item, score);
    };
    EXPECT_FALSE(keeps_its_items(queue, 10)) << queue.name;
  }
}

TEST(PriorityQueues, TheHeapAndTheTreeInPhasesAreLinearizable) {
  for (const std::size_t index : {2U, 4U}) {
    const StressReport report =
        stress([&] { return priority_queues(64)[index]; }, priority_queue_calls({0, 1, 2, 3}),
               {.threads = threads, .rounds = test::scaled(48), .calls = 16});
    EXPECT_TRUE(report) << report;
  }
}

TEST(PriorityQueues, RefuseWhatTheyHaveNoRoomFor) {
  const std::vector<AnyPriorityQueue> queues = priority_queues(2);
  for (const AnyPriorityQueue& queue : queues) queue.add(first, 5, 5);
  EXPECT_THROW(queues[0].add(first, 0, scores), std::out_of_range);
  EXPECT_THROW(queues[1].add(first, 0, scores), std::out_of_range);
  EXPECT_THROW(queues[4].add(first, 0, scores), std::out_of_range);
  EXPECT_THROW(queues[2].add(Thread(threads), 0, 0), std::out_of_range);
  EXPECT_THROW(queues[3].add(Thread(threads), 0, 0), std::out_of_range);
  for (const AnyPriorityQueue& queue : queues) queue.add(first, 4, 4);
  EXPECT_THROW(queues[2].add(first, 0, 0), std::length_error);
  for (const AnyPriorityQueue& queue : queues) {
    EXPECT_EQ(queue.remove_min(first), 4U) << queue.name;
    EXPECT_EQ(queue.remove_min(first), 5U) << queue.name;
    EXPECT_EQ(queue.remove_min(first), std::nullopt) << queue.name;
  }
  EXPECT_THROW(priority_queues(0), std::invalid_argument);
  EXPECT_THROW(SimpleTree<std::size_t>(1, 0), std::invalid_argument);
}

// The threads insert the same even keys while the set grows, so each is won once and none is
// missed. They also insert and erase a few odd keys. The calls that succeeded must explain the
// final size.
template <class Set>
bool grows_under_threads() {
  constexpr std::size_t odd_keys = 4;
  const std::size_t even_keys = test::scaled(4000);
  Set set(threads);
  Numbers gained(threads);
  Numbers missed(threads);
  test::run_threads(threads, [&](Thread me) {
    std::minstd_rand random(me.index() + 1);
    for (std::size_t key = 0; key < even_keys; ++key) {
      if (set.insert(me, 2 * key)) ++gained[me.index()];
      if (!set.contains(me, key / 2 * 2)) ++missed[me.index()];
      if (set.insert(me, 2 * (random() % odd_keys) + 1)) ++gained[me.index()];
      if (set.erase(me, 2 * (random() % odd_keys) + 1)) --gained[me.index()];
    }
  });
  std::size_t size = even_keys;
  for (std::size_t key = 0; key < odd_keys; ++key)
    size += set.contains(first, 2 * key + 1) ? 1U : 0U;
  return std::accumulate(gained.begin(), gained.end(), std::size_t{0}) == size &&
         missed == Numbers(threads);
}

TEST(GrowingSets, LoseNoKeyOnRealThreads) {
  EXPECT_TRUE(grows_under_threads<RefinableHash<std::size_t>>());
  EXPECT_TRUE(grows_under_threads<CuckooHash<std::size_t>>());
  EXPECT_TRUE(grows_under_threads<LazySkiplist<std::size_t>>());
}

TEST(GrowingSets, TheCuckooSetRefusesANinthKeyWithOneHash) {
  CuckooHash<Colliding> set(1);
  for (int number = 0; number < 8; ++number) EXPECT_TRUE(set.insert(first, {number}));
  EXPECT_THROW(set.insert(first, {8}), std::length_error);
  EXPECT_FALSE(set.insert(first, {7}));
  EXPECT_TRUE(set.erase(first, {3}));
  EXPECT_TRUE(set.insert(first, {8}));
  for (int number = 0; number < 9; ++number) EXPECT_EQ(set.contains(first, {number}), number != 3);
}

}  // namespace
}  // namespace waitless::scalable_test
