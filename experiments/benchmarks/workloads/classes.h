// The sequential classes of the built-in workloads. An update's result shows what it added to the
// digest.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_CLASSES_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_CLASSES_H_

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "waitless/experiments/benchmarks/workloads/calls.h"

namespace waitless::internal::bench {

template <std::ranges::range Numbers>
Value sum_of(const Numbers& numbers) {
  Value sum = 0;
  for (const auto number : numbers) sum += static_cast<Value>(number);
  return sum;
}

struct CounterBody {
  Value add(int amount) { return value += static_cast<Value>(amount); }
  [[nodiscard]] Value look(int /*unused*/) const { return value; }
  [[nodiscard]] Value digest() const { return value; }

  Value value = 0;
};

// No thread takes more than it has added, so these three are never empty.
struct QueueBody {
  Value add(int item) { return items.emplace_back(item); }
  Value take(int /*unused*/) {
    const Value taken = items.front();
    items.pop_front();
    return -taken;
  }
  [[nodiscard]] Value look(int /*unused*/) const { return items.front(); }
  [[nodiscard]] Value digest() const { return sum_of(items); }

  std::deque<Value> items;
};

struct StackBody {
  Value add(int item) { return items.emplace_back(item); }
  Value take(int /*unused*/) {
    const Value taken = items.back();
    items.pop_back();
    return -taken;
  }
  [[nodiscard]] Value look(int /*unused*/) const { return items.back(); }
  [[nodiscard]] Value digest() const { return sum_of(items); }

  std::vector<Value> items;
};

// A new item lies beyond the last one taken, as in an event queue. Otherwise large keys would
// settle in the heap, and each new one would go straight out again.
struct HeapBody {
  Value add(int distance) {
    const Value item = items.emplace_back(last + static_cast<Value>(distance));
    std::ranges::push_heap(items, std::greater<>());
    return item;
  }
  Value take(int /*unused*/) {
    std::ranges::pop_heap(items, std::greater<>());
    last = items.back();
    items.pop_back();
    return -last;
  }
  [[nodiscard]] Value look(int /*unused*/) const { return items.front(); }
  [[nodiscard]] Value digest() const { return sum_of(items); }

  std::vector<Value> items;
  Value last = 0;
};

struct SetBody {
  Value add(int key) { return keys.insert(key).second ? static_cast<Value>(key) : 0; }
  Value take(int key) { return -keys.erase(key) * static_cast<Value>(key); }
  [[nodiscard]] Value look(int key) const { return keys.contains(key) ? 1 : 0; }
  [[nodiscard]] Value digest() const { return sum_of(keys); }

  std::set<int> keys;
};

struct StringMapBody {
  Value add(std::string key, Value value) {
    return entries.try_emplace(std::move(key), value).second ? value : 0;
  }
  // NOLINTBEGIN(performance-unnecessary-value-param): the workload passes its keys by value.
  // `value` is the one that the key has, if it is there.
  Value take(std::string key, Value value) { return -entries.erase(key) * value; }
  [[nodiscard]] Value look(std::string key) const {
    const auto found = entries.find(key);
    return found == entries.end() ? 0 : found->second;
  }
  // NOLINTEND(performance-unnecessary-value-param)
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (const auto& [key, value] : entries) sum += value;
    return sum;
  }

  std::unordered_map<std::string, Value> entries;
};

struct BankBody {
  Value transfer(Transfer transfer) {
    if (balances[transfer.from] < transfer.amount) return 0;
    balances[transfer.from] -= transfer.amount;
    balances[transfer.to] += transfer.amount;
    return transfer.effect();
  }
  [[nodiscard]] Value balance(long account) const {
    return balances[static_cast<std::size_t>(account)];
  }
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (std::size_t account = 0; account < balances.size(); ++account)
      sum += balances[account] * weight_of(account);
    return sum;
  }

  std::vector<Value> balances;
};

// Every key is there from the start, so the class itself never allocates in a call.
struct OrderedMapBody {
  Value change(long key, long value) {
    return static_cast<Value>(value - std::exchange(entries[key], value));
  }
  [[nodiscard]] Value look(long key) const { return static_cast<Value>(entries.at(key)); }
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (const auto& [key, value] : entries) sum += static_cast<Value>(value);
    return sum;
  }

  std::map<long, long> entries;
};

struct TimersBody {
  struct Timer {
    long due;
    long id;
  };

  void set(long delay, long id) {
    timers.push_back({now + delay, id});
    std::ranges::push_heap(timers, std::greater<>(), &Timer::due);
  }
  // Fires the earliest timer, and sets another.
  Value change(long delay, long id) {
    std::ranges::pop_heap(timers, std::greater<>(), &Timer::due);
    const Timer fired = timers.back();
    timers.pop_back();
    now = fired.due;
    set(delay, id);
    return static_cast<Value>(id - fired.id);
  }
  // Whether one is due within the delay.
  [[nodiscard]] Value look(long delay) const { return timers.front().due <= now + delay ? 1 : 0; }
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (const Timer& timer : timers) sum += static_cast<Value>(timer.id);
    return sum;
  }

  std::vector<Timer> timers;
  long now = 0;
};

// One side of a book. No thread fills more orders than it has placed, so it is never empty.
struct OrderBookBody {
  Order add(Order order) { return levels[order.price].emplace_back(order); }
  // Fills the oldest order at the first price from the given one's upwards, or else at the lowest.
  Order take(Order order) {
    auto level = levels.lower_bound(order.price);
    if (level == levels.end()) level = levels.begin();
    const Order filled = level->second.front();
    level->second.pop_front();
    if (level->second.empty()) levels.erase(level);
    return filled;
  }
  [[nodiscard]] Level look(long price) const {
    const auto level = levels.lower_bound(price);
    return level == levels.end() ? Level() : Level{level->first, level->second.size()};
  }
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (const auto& [price, orders] : levels) {
      for (const Order& order : orders) sum += order.weight();
    }
    return sum;
  }

  std::map<long, std::deque<Order>> levels;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_CLASSES_H_
