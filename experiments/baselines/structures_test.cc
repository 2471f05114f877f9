// Every structure against its model, on one thread.

#include <gtest/gtest.h>

#include <array>
#include <cstddef>
#include <optional>
#include <random>
#include <stdexcept>
#include "waitless/experiments/baselines/diatomic/list.h"
#include "waitless/experiments/baselines/diatomic/multi_cas.h"
#include "waitless/experiments/baselines/diatomic/tree.h"
#include "waitless/experiments/baselines/models.h"
#include "waitless/experiments/baselines/testing/subjects.h"

namespace waitless::structures_test {
namespace {

using namespace baselines;

constexpr Thread me(0);

template <class Set>
bool acts_as_set(Set& set, unsigned keys) {
  SetModel model;
  std::minstd_rand random(keys);
  for (int call = 0; call < 6000; ++call) {
    const auto key = static_cast<unsigned>(random() % keys);
    const bool same = random() % 2 == 0 ? set.insert(me, key) == model.insert(me, key)
                                        : set.erase(me, key) == model.erase(me, key);
    if (!same || set.contains(me, key / 2) != model.contains(me, key / 2)) return false;
  }
  return true;
}

TEST(Structures, SetsFollowTheirModel) {
  test::for_each_set([]<class Set>(const char* name) {
    Set set(1);
    EXPECT_TRUE(acts_as_set(set, 400)) << name;
  });
}

template <class Set>
bool frees_every_node() {
  Set set(1);
  if (!acts_as_set(set, 7)) return false;
  for (unsigned key = 0; key < 7; ++key) set.erase(me, key);
  return set.nodes() == 0;
}

TEST(Diatomic, SetsFollowTheirModel) {
  EXPECT_TRUE(frees_every_node<diatomic::List<NativeMemory>>());
  EXPECT_TRUE(frees_every_node<diatomic::Tree<NativeMemory>>());
}

TEST(Diatomic, AnUpdateFailsOnlyIfItsOwnWordWasWritten) {
  diatomic::DiatomicMemory<NativeMemory> memory(2);
  const auto links = memory.snapshot(
      [](const diatomic::View& view) { return std::array{view.link(0), view.link(1)}; });
  memory.store(0, 0);  // Even with the same value.
  EXPECT_FALSE(memory.update(links[0], 1));
  EXPECT_TRUE(memory.update(links[1], 1));
  EXPECT_FALSE(memory.update(links[1], 2));
}

TEST(Diatomic, RefusesMisuse) {
  diatomic::DiatomicMemory<NativeMemory> memory(60);
  const diatomic::Word block = memory.allocate({});
  EXPECT_THROW(memory.allocate({}), std::bad_alloc);
  memory.free(block);
  EXPECT_THROW(memory.free(block), std::logic_error);
  EXPECT_THROW(memory.store(block, 1), std::logic_error);

  diatomic::MultiCas<NativeMemory> objects;
  const std::array<diatomic::Swap, 2> backwards{{{1, 0, 1}, {0, 0, 1}}};
  EXPECT_THROW(objects.compare_and_swap(backwards), std::invalid_argument);
}

TEST(OpenAddressedMap, FollowsItsModelWhenNearlyFull) {
  OpenAddressedMap<unsigned, int> map(1, 16);
  MapModel model;
  std::minstd_rand random(1);
  for (int call = 0; call < 20000; ++call) {
    const auto key = static_cast<unsigned>(random() % 15);
    const auto kind = random() % 4;
    if (kind == 0) {
      ASSERT_EQ(map.erase(me, key), model.erase(me, key));
    } else if (kind == 1) {
      ASSERT_EQ(map.replace(me, key, call), model.replace(me, key, call));
    } else {
      ASSERT_EQ(map.insert(me, key, call), model.insert(me, key, call));
    }
    ASSERT_EQ(map.find(me, key / 2), model.find(me, key / 2));
  }
}

TEST(OpenAddressedMap, LosesNothingWhenFull) {
  EXPECT_THROW((OpenAddressedMap<unsigned, int>(1, 12)), std::invalid_argument);
  OpenAddressedMap<unsigned, int> map(1, 4);
  for (unsigned key = 0; key < 4; ++key) map.insert(me, key, 1);
  EXPECT_THROW(map.insert(me, 4, 2), std::length_error);
  EXPECT_THROW(map.replace(me, 0, 2), std::length_error);
  EXPECT_FALSE(map.insert(me, 0, 2));
  EXPECT_TRUE(map.erase(me, 3));
  EXPECT_EQ(map.replace(me, 0, 2), 1);
}

struct Counted {
  explicit Counted(int* counter) : alive(counter) { ++*alive; }
  Counted(const Counted&) = delete;
  Counted& operator=(const Counted&) = delete;
  ~Counted() { --*alive; }

  int* alive;
};

// How many of 1000 retired nodes are alive while another thread holds the first, and after 1000
// more.
template <class Policy>
std::array<int, 2> survivors() {
  int alive = 0;
  Policy policy(2, 1);
  std::atomic<Counted*> link = create<Counted, NativeMemory>(&alive);
  const auto churn = [&] {
    for (int call = 0; call < 1000; ++call) {
      typename Policy::Guard(policy, me)
          .retire(link.exchange(create<Counted, NativeMemory>(&alive)));
    }
    return alive;
  };
  std::array<int, 2> counts{};
  {
    typename Policy::Guard stalled(policy, Thread(1));
    const Counted* held = stalled.protect(0, link);
    counts[0] = churn();
    EXPECT_EQ(held->alive, &alive);
  }
  counts[1] = churn();
  destroy<NativeMemory>(link.load());
  return counts;
}

TEST(Reclamation, AStalledThreadPinsAllEpochsButFewHazards) {
  const std::array<int, 2> hazards = survivors<HazardPointers<>>();
  EXPECT_LT(hazards[0], 100);
  const std::array<int, 2> epochs = survivors<Epochs<>>();
  EXPECT_EQ(epochs[0], 1001);
  EXPECT_LT(epochs[1], 100);
}

// Money moves between accounts, and no audit, even a doomed one, sees a wrong total.
template <class Stm>
bool keeps_the_total() {
  Stm stm(3);
  std::array<Cell<long, NativeMemory>, 2> accounts{Cell<long, NativeMemory>(0),
                                                   Cell<long, NativeMemory>(0)};
  std::atomic<bool> wrong = false;
  const std::size_t calls = test::scaled(5000);
  test::run_threads(3, [&](Thread caller) {
    for (std::size_t call = 0; call < calls; ++call) {
      stm.atomically(caller, [&](auto& transaction) -> std::optional<bool> {
        const std::optional<long> from = transaction.read(accounts[0]);
        const std::optional<long> to = from ? transaction.read(accounts[1]) : std::nullopt;
        if (!from || !to) return std::nullopt;
        transaction.write(accounts[0], *from - 1);
        transaction.write(accounts[1], *to + 1);
        if (*from + *to != 0 || transaction.read(accounts[1]) != *to + 1) wrong = true;
        return true;
      });
    }
  });
  return !wrong && accounts[1].get() == static_cast<long>(3 * calls);
}

TEST(Transactions, AreOpaque) {
  EXPECT_TRUE(keeps_the_total<OrecStm<>>());
  EXPECT_TRUE(keeps_the_total<ValueBasedStm<>>());
}

}  // namespace
}  // namespace waitless::structures_test
