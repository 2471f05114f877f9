// Real containers on real threads, more of them than cores, each with an invariant that a lost,
// repeated or reordered update would break.

#ifndef WAITLESS_WITHOUT_ABSEIL
#include <absl/container/btree_set.h>
#include <absl/container/flat_hash_map.h>
#endif
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <deque>
#include <map>
#include <numeric>
#include <optional>
#include <queue>
#include <random>
#include <set>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/universal/lock_free.h"
#include "waitless/universal/testing/threads.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_realtime.h"

namespace waitless::stress_test {
namespace {

const int threads = static_cast<int>(std::min(32U, (2 * std::thread::hardware_concurrency()) + 2));
constexpr int calls = 3000;

class Stress : public testing::TestWithParam<internal::Tuning> {};

std::string tuning_name(const testing::TestParamInfo<internal::Tuning>& info) {
  return std::array{"Default", "TinyLog", "AlwaysAnnounced", "CheckpointsByReplay", "EagerAdvice"}
      .at(info.index);
}

INSTANTIATE_TEST_SUITE_P(Tunings, Stress, testing::ValuesIn(test::all_tunings()), tuning_name);

std::mt19937 random_for(int thread) { return std::mt19937(static_cast<unsigned>(thread)); }

// A key is present exactly if it was inserted once more than it was erased.
template <class Wrapped>
void check_set(Wrapped& set) {
  std::array<std::atomic<int>, 32> balance{};
  test::run_threads(threads, [&](int me) {
    auto random = random_for(me);
    for (int i = 0; i < calls; ++i) {
      const auto key = random() % balance.size();
      if (random() % 2 == 0) {
        balance[key] += set.update([](auto& s, auto k) { return s.insert(k).second; }, key) ? 1 : 0;
      } else {
        balance[key] -=
            static_cast<int>(set.update([](auto& s, auto k) { return s.erase(k); }, key));
      }
    }
  });
  const auto keys = set.snapshot();
  for (std::size_t key = 0; key < balance.size(); ++key) {
    EXPECT_EQ(balance[key], keys.contains(key) ? 1 : 0) << key;
  }
}

TEST_P(Stress, Set) {
  WaitFree<std::set<std::size_t>> set({}, {}, GetParam());
  check_set(set);
}

#ifndef WAITLESS_WITHOUT_ABSEIL
TEST_P(Stress, LockFreeAbseilSet) {
  LockFree<absl::btree_set<std::size_t>> set({}, {}, GetParam());
  check_set(set);
  EXPECT_EQ(set.stats().helped, 0U);
}
#endif

// Each key hands out the tickets 1, 2, 3, ... once each, and a read sees every finished update.
template <class Wrapped>
void check_map(Wrapped& map) {
  const std::array<std::string, 3> keys{"a", std::string(40, 'b'), std::string(400, 'c')};
  std::array<std::atomic<int>, 3> finished{};
  std::vector<std::array<std::atomic<int>, 3>> handed_out(static_cast<std::size_t>(threads) *
                                                          calls);
  test::run_threads(threads, [&](int) {
    for (std::size_t i = 0; i < calls; ++i) {
      const std::string& key = keys[i % 3];
      const int ticket = map.update([](auto& m, const std::string& k) { return ++m[k]; }, key);
      ASSERT_EQ(++handed_out.at(static_cast<std::size_t>(ticket))[i % 3], 1);
      const int at_least = std::max(ticket, ++finished[i % 3]);
      ASSERT_GE(map.read([&](const auto& m) { return m.at(key); }), at_least);
    }
  });
  for (const std::string& key : keys) EXPECT_EQ(map.snapshot().at(key), threads * calls / 3);
}

TEST_P(Stress, Map) {
  WaitFree<std::map<std::string, int>> map({}, {}, GetParam());
  check_map(map);
}

TEST_P(Stress, RealtimeMap) {
  WaitFreeRealtime<std::map<std::string, int>> map({}, {}, GetParam());
  check_map(map);
}

#ifndef WAITLESS_WITHOUT_ABSEIL
TEST_P(Stress, AbseilHashMap) {
  WaitFree<absl::flat_hash_map<std::string, int>> map({}, {}, GetParam());
  check_map(map);
}
#endif

TEST_P(Stress, DequeKeepsEachProducersOrder) {
  using Item = std::pair<int, int>;
  WaitFree<std::deque<Item>> queue({}, {}, GetParam());
  std::vector<std::atomic<int>> popped(static_cast<std::size_t>(threads) * calls);
  test::run_threads(threads, [&](int me) {
    std::map<int, int> next_at_least;
    for (int i = 0; i < calls; ++i) {
      queue.update([](auto& q, Item item) { q.push_back(item); }, Item(me, i));
      const auto item = queue.update([](auto& q) -> std::optional<Item> {
        if (q.empty()) return std::nullopt;
        const Item front = q.front();
        q.pop_front();
        return front;
      });
      ASSERT_TRUE(item.has_value());
      ASSERT_GE(item->second, std::exchange(next_at_least[item->first], item->second + 1));
      const int id = (item->first * calls) + item->second;
      ASSERT_EQ(++popped[static_cast<std::size_t>(id)], 1);
    }
  });
  EXPECT_TRUE(queue.snapshot().empty());
}

TEST_P(Stress, PriorityQueueDrainsInOrder) {
  WaitFree<std::priority_queue<int>> heap({}, {}, GetParam());
  constexpr int each = calls / 4;
  test::run_threads(threads, [&](int me) {
    for (int i = 0; i < each; ++i)
      heap.update([](auto& h, int n) { h.push(n); }, (i * threads) + me);
  });
  std::vector<std::atomic<int>> popped(static_cast<std::size_t>(threads) * each);
  test::run_threads(threads, [&](int) {
    for (int i = 0; i < each; ++i) {
      const auto [top, left] = heap.update([](auto& h) {
        const int greatest = h.top();
        h.pop();
        return std::pair(greatest, h.size());
      });
      ASSERT_EQ(static_cast<std::size_t>(top), left);
      ASSERT_EQ(++popped[left], 1);
    }
  });
  EXPECT_TRUE(heap.snapshot().empty());
}

struct Overdrawn {
  int caller;
};

class Bank {
 public:
  static constexpr std::size_t accounts = 5;

  void transfer(int caller, std::size_t from, std::size_t to, int amount) {
    if (balances_[from] < amount) {
      ++refusals_;
      throw Overdrawn{caller};
    }
    balances_[from] -= amount;
    balances_[to] += amount;
  }

  int total() const { return std::accumulate(balances_.begin(), balances_.end(), 0); }
  int balance(std::size_t account) const { return balances_[account]; }
  int refusals() const { return refusals_; }

 private:
  std::vector<int> balances_ = std::vector<int>(accounts, 100);
  int refusals_ = 0;
};

TEST_P(Stress, BankKeepsItsMoneyAndEachRefusalReachesItsCaller) {
  WaitFree<Bank> bank({}, {}, GetParam());
  std::array<std::atomic<int>, Bank::accounts> moved{};
  std::atomic<int> refusals = 0;
  test::run_threads(threads, [&](int me) {
    auto random = random_for(me);
    for (int i = 0; i < calls; ++i) {
      const std::size_t from = random() % Bank::accounts;
      const std::size_t to = random() % Bank::accounts;
      const auto amount = static_cast<int>(random() % 40);
      try {
        bank.update(&Bank::transfer, me, from, to, amount);
        moved[from] -= amount;
        moved[to] += amount;
      } catch (const Overdrawn& refusal) {
        ASSERT_EQ(refusal.caller, me);
        ++refusals;
      }
      ASSERT_EQ(bank.read(&Bank::total), 500);
    }
  });
  EXPECT_GT(refusals, 0);
  EXPECT_EQ(bank.read(&Bank::refusals), refusals);
  for (std::size_t account = 0; account < Bank::accounts; ++account) {
    EXPECT_EQ(bank.read(&Bank::balance, account), 100 + moved[account]);
  }
  EXPECT_EQ(bank.stats().updates, static_cast<std::uint64_t>(threads) * calls);
}

}  // namespace
}  // namespace waitless::stress_test
