#include "waitless/experiments/benchmarks/workloads.h"

#include <deque>
#include <functional>
#include <queue>
#include <set>
#include <unordered_map>
#include <utility>

namespace waitless::internal::bench {
namespace {

struct CounterBody {
  Value update(Operation /*operation*/) { return ++value; }
  [[nodiscard]] Value read(Operation /*operation*/) const { return value; }
  [[nodiscard]] Value digest() const { return value; }

  Value value = 0;
};

template <std::ranges::range Keys>
Value weight_of_all(const Keys& keys) {
  Value sum = 0;
  for (const auto key : keys) sum += weight_of(static_cast<std::uint64_t>(key));
  return sum;
}

// No thread takes more than it has added, so these three are never empty.
struct QueueBody {
  Value update(Operation operation) {
    if (operation.adds()) return weight_of(items.emplace_back(operation.key()));
    const Value taken = weight_of(items.front());
    items.pop_front();
    return -taken;
  }
  [[nodiscard]] Value read(Operation /*operation*/) const { return items.front(); }
  [[nodiscard]] Value digest() const { return weight_of_all(items); }

  std::deque<std::uint64_t> items;
};

struct StackBody {
  Value update(Operation operation) {
    if (operation.adds()) return weight_of(items.emplace_back(operation.key()));
    const Value taken = weight_of(items.back());
    items.pop_back();
    return -taken;
  }
  [[nodiscard]] Value read(Operation /*operation*/) const { return items.back(); }
  [[nodiscard]] Value digest() const { return weight_of_all(items); }

  std::vector<std::uint64_t> items;
};

// A new item lies beyond the last one taken, as in an event queue. Otherwise large keys would
// settle in the heap, and each new one would go straight out again.
struct HeapBody {
  Value update(Operation operation) {
    if (operation.adds()) {
      items.push_back(last + operation.key());
      std::ranges::push_heap(items, std::greater<>());
      return weight_of(last + operation.key());
    }
    std::ranges::pop_heap(items, std::greater<>());
    last = items.back();
    items.pop_back();
    return -weight_of(last);
  }
  [[nodiscard]] Value read(Operation /*operation*/) const { return items.front(); }
  [[nodiscard]] Value digest() const { return weight_of_all(items); }

  std::vector<std::uint64_t> items;
  std::uint64_t last = 0;
};

struct SetBody {
  Value update(Operation operation) {
    const auto key = static_cast<int>(operation.key());
    if (operation.adds()) return keys.insert(key).second ? weight_of(operation.key()) : 0;
    return -keys.erase(key) * weight_of(operation.key());
  }
  [[nodiscard]] Value read(Operation operation) const {
    return keys.contains(static_cast<int>(operation.key())) ? 1 : 0;
  }
  [[nodiscard]] Value digest() const { return weight_of_all(keys); }

  std::set<int> keys;
};

struct MapBody {
  Value update(Operation operation) {
    const std::string& name = (*names)[operation.key()];
    const Value weight = weight_of(operation.key());
    if (operation.adds()) return entries.try_emplace(name, weight).second ? weight : 0;
    return -entries.erase(name) * weight;
  }
  [[nodiscard]] Value read(Operation operation) const {
    const auto found = entries.find((*names)[operation.key()]);
    return found == entries.end() ? 0 : found->second;
  }
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (const auto& [name, weight] : entries) sum += weight;
    return sum;
  }

  std::shared_ptr<const std::vector<std::string>> names;
  std::unordered_map<std::string, Value> entries = {};
};

struct BankBody {
  Value update(Operation operation) {
    const Transfer transfer(operation, balances.size());
    if (balances[transfer.from] < transfer.amount) return 0;
    balances[transfer.from] -= transfer.amount;
    balances[transfer.to] += transfer.amount;
    return transfer.effect();
  }
  [[nodiscard]] Value read(Operation operation) const { return balances[operation.key()]; }
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (std::size_t account = 0; account < balances.size(); ++account)
      sum += balances[account] * weight_of(account);
    return sum;
  }

  std::vector<Value> balances;
};

// Adds `size` keys below twice that number, in a random order that never varies.
template <Body B>
Workload filled(B body, std::uint32_t size, bool alternates) {
  std::vector<std::uint32_t> contents;
  Random random(size);
  while (contents.size() < size) {
    const std::uint32_t key = Random::scale(random.next(), 2 * size);
    if (body.update(Operation(key, 1)) != 0) contents.push_back(key);
  }
  return {.initial = State(std::in_place, std::move(body)),
          .key_range = 2 * size,
          .alternates = alternates,
          .contents = std::move(contents)};
}

Workload build_workload(const std::string& name, std::uint32_t size) {
  if (name == "queue") return filled(QueueBody(), size, true);
  if (name == "stack") return filled(StackBody(), size, true);
  if (name == "priority-queue") return filled(HeapBody(), size, true);
  if (name == "set") return filled(SetBody(), size, false);
  if (name == "map") return filled(MapBody{.names = key_names(2 * size)}, size, false);
  if (name == "bank")
    return {.initial = State(std::in_place, BankBody{std::vector(size, Transfer::opening_balance)}),
            .key_range = size};
  return {.initial = State(std::in_place, CounterBody()), .numbers_updates = true};
}

}  // namespace

const std::vector<std::string>& workload_names() {
  static const std::vector<std::string> names = {"counter", "queue", "stack", "priority-queue",
                                                 "set",     "map",   "bank"};
  return names;
}

Cell normalized(Cell cell) {
  if (cell.workload == "counter") cell.size = 0;
  if (cell.workload == "counter" || cell.workload == "queue" || cell.workload == "stack")
    cell.keys = "uniform";
  return cell;
}

std::shared_ptr<const Workload> workload_for(const Cell& cell) {
  static Cell last;
  static std::shared_ptr<const Workload> workload;
  if (!workload || last.workload != cell.workload || last.size != cell.size) {
    workload.reset();
    workload = std::make_shared<const Workload>(
        build_workload(cell.workload, static_cast<std::uint32_t>(cell.size)));
    last = cell;
  }
  return workload;
}

std::shared_ptr<const std::vector<std::string>> key_names(std::uint32_t count) {
  static std::weak_ptr<const std::vector<std::string>> last;
  if (auto known = last.lock(); known && known->size() == count) return known;
  auto names = std::make_shared<std::vector<std::string>>();
  names->reserve(count);
  for (std::uint32_t key = 0; key < count; ++key)
    names->push_back("customer-" + std::to_string(1'000'000'000 + key));
  last = names;
  return names;
}

}  // namespace waitless::internal::bench
