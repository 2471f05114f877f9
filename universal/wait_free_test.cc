// What one caller sees: callables, arguments, results and exceptions.

#include "waitless/universal/wait_free.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/universal/lock_free.h"
#include "waitless/universal/testing/threads.h"

namespace waitless::wait_free_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;
using testing::ThrowsMessage;
using Counts = std::map<std::string, int>;

class Account {
 public:
  explicit Account(long balance) : balance_(balance) {}

  void deposit(long amount) { balance_ += amount; }
  void withdraw(long amount) {
    ++attempts;
    if (amount > balance_) throw std::range_error("overdrawn");
    balance_ -= amount;
  }
  void rename(std::string&& name) { name_ = std::move(name); }
  long balance() const { return balance_; }
  const std::string& name_or(const std::string& fallback) const {
    return name_.empty() ? fallback : name_;  // NOLINT(bugprone-return-const-ref-from-parameter)
  }

  int attempts = 0;

 private:
  long balance_;
  std::string name_;
};

long double_balance(Account& account) {
  account.deposit(account.balance());
  return account.balance();
}

// Leaves a frozen reader on the one replica, so that the next call replays the log on another.
template <class Object>
auto replayed_snapshot(const Object& object) {
  const test::Frozen reader([&] { object.read([](const auto&) { test::Frozen::here(); }); });
  return object.snapshot();
}

TEST(WaitFree, TakesLambdasAndStrings) {
  WaitFree<Counts> counts;
  const auto add = [](auto& map, const std::string& word) { return ++map[word]; };
  std::string word = "a word too long for the string to hold inline";
  EXPECT_EQ(counts.update(add, word), 1);
  EXPECT_EQ(counts.update(add, word), 2);
  EXPECT_TRUE(counts.read([&](const auto& map) { return map.contains(word); }));
  const std::string original = std::exchange(word, "changed");
  EXPECT_THAT(replayed_snapshot(counts), ElementsAre(Pair(original, 2)));
}

TEST(WaitFree, TakesMemberAndFunctionPointers) {
  WaitFree<Account> account(Account(100), {.max_threads = 256});
  account.update(&Account::deposit, 25);
  EXPECT_EQ(account.update(double_balance), 250);
  EXPECT_EQ(account.update(&double_balance), 500);
  EXPECT_EQ(account.read(&Account::balance), 500);
  EXPECT_EQ(account.read(&Account::attempts), 0);
  EXPECT_EQ(replayed_snapshot(account).balance(), 500);
}

TEST(LockFree, HasTheSameMembers) {
  LockFree account(Account(1));
  account.update(&Account::deposit, 2);
  EXPECT_EQ(account.read(&Account::balance), 3);
  EXPECT_EQ(account.snapshot().balance(), 3);
  EXPECT_EQ(account.stats().operations, 3U);
}

TEST(WaitFree, CopiesCharacterArrays) {
  WaitFree<std::vector<std::string>> lines;
  const auto add = [](auto& all, std::string_view line) { all.emplace_back(line); };
  lines.update(add, "literal");
  char buffer[] = "buffer";
  lines.update(add, buffer);
  buffer[0] = '!';
  EXPECT_THAT(replayed_snapshot(lines), ElementsAre("literal", "buffer"));
}

TEST(WaitFree, GivesEachRunItsOwnCopyOfWhatItConsumes) {
  WaitFree<Account> account(Account(0));
  account.update(&Account::rename, std::string(50, 'n'));
  account.update(by_value([next = 5](Account& a) mutable { a.deposit(next++); }));
  const Account replayed = replayed_snapshot(account);
  EXPECT_EQ(replayed.name_or(""), std::string(50, 'n'));
  EXPECT_EQ(replayed.balance(), 5);
}

TEST(WaitFree, TakesMoveOnlyArguments) {
  WaitFree<int> total;
  total.update([](int& sum, const std::unique_ptr<int>& n) { sum += *n; },
               std::make_unique<int>(3));
  std::vector<std::unique_ptr<int>> many;
  many.push_back(std::make_unique<int>(4));
  total.update([](int& sum, const auto& all) { sum += *all[0]; }, std::move(many));
  EXPECT_EQ(replayed_snapshot(total), 7);
}

TEST(WaitFree, TakesLargeAndOveralignedArguments) {
  struct alignas(128) Aligned {
    int value;
  };
  WaitFree<Aligned> total(Aligned{0});
  std::array<int, 1000> ones{};
  ones.fill(1);
  for (int i = 0; i < 200; ++i) {
    total.update([](Aligned& sum, const auto& all) { sum.value += all.back(); }, ones);
    ASSERT_TRUE(total.update(
        [](Aligned& sum, const Aligned& n) {
          sum.value += n.value;
          return (reinterpret_cast<std::uintptr_t>(&sum) | reinterpret_cast<std::uintptr_t>(&n)) %
                     128 ==
                 0;
        },
        Aligned{2}));
  }
  EXPECT_EQ(replayed_snapshot(total).value, 600);
}

TEST(WaitFree, ReturnsLargeAndMoveOnlyResults) {
  WaitFree<int> number(7);
  EXPECT_EQ(*number.update([](int& n) { return std::make_unique<int>(++n); }), 8);
  EXPECT_EQ(*number.read([](int n) { return std::make_unique<int>(n); }), 8);
  const auto large = number.update([](int& n) {
    std::array<int, 5000> all{};
    all.fill(n);
    return all;
  });
  EXPECT_EQ(std::accumulate(large.begin(), large.end(), 0), 40000);
  EXPECT_EQ(number.read([](int) { return std::filesystem::path("a/b"); }), "a/b");
}

TEST(WaitFree, ReturnsReferencesByValue) {
  WaitFree<Account> account(Account(0));
  static_assert(std::same_as<decltype(account.read(&Account::name_or, "")), std::string>);
  // The reference is to a temporary, which must outlive the copy.
  EXPECT_EQ(account.read(&Account::name_or, "a fallback too long to be held inline"),
            "a fallback too long to be held inline");
  EXPECT_EQ(account.update(&Account::name_or, "a fallback too long to be held inline"),
            "a fallback too long to be held inline");
}

TEST(WaitFree, AcceptsWhatIsVouchedFor) {
  static const int target = 9;
  WaitFree<std::vector<const int*>> pointers;
  pointers.update([](auto& all, const int* pointer) { all.push_back(pointer); }, by_value(&target));
  pointers.update(by_value([pointer = &target](auto& all) { all.push_back(pointer); }));
  const std::function<void(std::vector<const int*>&)> pop = [](auto& all) { all.pop_back(); };
  pointers.update(by_value(pop));
  EXPECT_EQ(pointers.update([](auto& all) { return by_value(all.back()); }), &target);
  EXPECT_EQ(pointers.read(by_value([](const auto& all) { return by_value(all.back()); })), &target);
  EXPECT_THAT(replayed_snapshot(pointers), ElementsAre(&target));
}

TEST(WaitFree, NeedsNeitherAssignmentNorEqualityOfT) {
  struct Fixed {
    const int id;
  };
  WaitFree<std::vector<Fixed>> all;
  for (int i = 0; i < 300; ++i) all.update([](auto& v, int id) { v.push_back({id}); }, i);
  EXPECT_EQ(all.read([](const auto& v) { return v.back().id; }), 299);
}

TEST(WaitFree, RunsAReadOnceOnTheCallingThread) {
  const WaitFree<int> number(3);
  std::vector<std::thread::id> runs;
  number.read([&](int) { runs.push_back(std::this_thread::get_id()); });
  EXPECT_THAT(runs, ElementsAre(std::this_thread::get_id()));
  int out = 0;
  number.read([](int n, int& into, std::unique_ptr<int> more) { into = n + *more; }, out,
              std::make_unique<int>(1));
  EXPECT_EQ(out, 4);
}

TEST(WaitFree, AnExceptionLeavesWhatTheSequentialClassWould) {
  WaitFree<Account> account(Account(10));
  EXPECT_THAT([&] { account.update(&Account::withdraw, 11); },
              ThrowsMessage<std::range_error>(HasSubstr("overdrawn")));
  EXPECT_THROW(account.update([](Account&) { throw 42; }), int);
  EXPECT_THROW(account.read([](const Account&) { throw 42; }), int);
  const Account replayed = replayed_snapshot(account);
  EXPECT_EQ(replayed.attempts, 1);
  EXPECT_EQ(replayed.balance(), 10);
}

TEST(WaitFree, CountsWhatItDoes) {
  WaitFree<int> number;
  EXPECT_EQ(number.stats().replicas, 1U);
  EXPECT_EQ(number.stats().copies, 0U);
  const std::size_t fresh = number.stats().bytes;
  number.update([](int& n) { ++n; });
  number.read([](int) {});
  EXPECT_EQ(number.snapshot(), 1);
  const Stats stats = number.stats();
  EXPECT_EQ(stats.operations, 3U);
  EXPECT_EQ(stats.updates, 1U);
  EXPECT_EQ(stats.helped, 0U);
  EXPECT_EQ(stats.replicas, 2U);
  EXPECT_EQ(stats.copies, 1U);
  EXPECT_GT(stats.bytes, fresh);
}

TEST(WaitFree, MatchesTheSequentialClassOnRandomPrograms) {
  const auto step = [](Counts& map, const std::string& key, unsigned kind) {
    if (kind == 0) return static_cast<int>(map.erase(key));
    return kind == 1 ? map.at(key) : ++map[key];
  };
  const auto result_or_minus_one = [](auto call) {
    try {
      return call();
    } catch (const std::out_of_range&) {
      return -1;
    }
  };
  unsigned seed = 0;
  for (const internal::Tuning& tuning : test::all_tunings()) {
    std::mt19937 random(++seed);
    WaitFree<Counts> wrapped({}, {}, tuning);
    Counts model;
    for (int i = 0; i < 3000; ++i) {
      const std::string key(random() % 30, 'k');
      const auto kind = static_cast<unsigned>(random() % 4);
      ASSERT_EQ(result_or_minus_one([&] { return wrapped.update(step, key, kind); }),
                result_or_minus_one([&] { return step(model, key, kind); }))
          << "seed " << seed << ", step " << i;
    }
    EXPECT_EQ(replayed_snapshot(wrapped), model);
  }
}

TEST(Arguments, OneWhoseMoveEmptiesItReachesEveryReplica) {
  struct Amount {
    explicit Amount(long given) : value(given) {}
    Amount(const Amount&) = default;
    Amount(Amount&& other) noexcept : value(std::exchange(other.value, 0)) {}

    long value;
  };
  WaitFree<long> total(0, {}, test::tiny_log());
  for (long calls = 1; calls <= 100; ++calls) {
    ASSERT_EQ(
        total.update([](long& sum, const Amount& more) { return sum += more.value; }, Amount(5)),
        5 * calls);
  }
}

}  // namespace
}  // namespace waitless::wait_free_test
