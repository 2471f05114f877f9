#include "waitless/experiments/benchmarks/workloads/workloads.h"

#include <concepts>
#include <utility>

#include "waitless/experiments/benchmarks/workloads/classes.h"

namespace waitless::internal::bench {
namespace {

using KeyNames = std::shared_ptr<const std::vector<std::string>>;

template <Body B, std::derived_from<Calls> C>
Workload workload_of(B body, const C& calls, std::uint32_t key_range) {
  return {.initial = State(std::in_place, std::move(body)),
          .calls = std::make_shared<const BuiltInCalls>(BuiltInCalls{{}, calls}),
          .key_range = key_range};
}

// Calls add(key) with keys below `range`, in a random order that never varies, until it has
// returned true `size` times. Returns those keys.
template <std::predicate<std::uint32_t> Add>
std::vector<std::uint32_t> add_keys(std::uint32_t size, std::uint32_t range, Add add) {
  std::vector<std::uint32_t> added;
  Random random(size);
  while (added.size() < size) {
    const std::uint32_t key = Random::scale(random.next(), range);
    if (add(key)) added.push_back(key);
  }
  return added;
}

// A key range of 1 makes every amount 1.
Workload counter_workload() {
  constexpr auto add = on_state<&CounterBody::add>;
  Workload workload =
      workload_of(CounterBody(), NumberCalls{{}, {add, add}, on_state<&CounterBody::look>}, 1);
  workload.numbers_updates = true;
  return workload;
}

template <Body B>
Workload number_workload(std::uint32_t size) {
  B body;
  std::vector<std::uint32_t> contents = add_keys(size, 2 * size, [&](std::uint32_t key) {
    return body.add(static_cast<int>(weight_of(key))) != 0;
  });
  Workload workload = workload_of(
      std::move(body), NumberCalls{{}, {on_state<&B::take>, on_state<&B::add>}, on_state<&B::look>},
      2 * size);
  workload.alternates = !std::same_as<B, SetBody>;
  workload.contents = std::move(contents);
  return workload;
}

KeyNames numbered_names(const std::string& prefix, std::uint32_t count) {
  auto names = std::make_shared<std::vector<std::string>>();
  names->reserve(count);
  for (std::uint32_t key = 0; key < count; ++key)
    names->push_back(prefix + std::to_string(1'000'000'000 + key));
  return names;
}

Workload string_workload(std::uint32_t size, const KeyNames& names) {
  using B = StringMapBody;
  B body;
  std::vector<std::uint32_t> contents = add_keys(size, 2 * size, [&](std::uint32_t key) {
    return body.add((*names)[key], weight_of(key)) != 0;
  });
  Workload workload = workload_of(
      std::move(body),
      StringCalls{{}, {on_state<&B::take>, on_state<&B::add>}, on_state<&B::look>, names},
      2 * size);
  workload.contents = std::move(contents);
  return workload;
}

Workload bank_workload(std::uint32_t size) {
  return workload_of(
      BankBody{std::vector(size, Transfer::opening_balance)},
      BankCalls{{}, on_state<&BankBody::transfer>, on_state<&BankBody::balance>, size}, size);
}

Workload ordered_map_workload(std::uint32_t size) {
  using B = OrderedMapBody;
  B body;
  for (long key = 0; key < size; ++key) body.entries.emplace_hint(body.entries.end(), key, key);
  return workload_of(std::move(body), PairCalls{{}, on_state<&B::change>, on_state<&B::look>},
                     size);
}

Workload timers_workload(std::uint32_t size) {
  using B = TimersBody;
  B body;
  add_keys(size, 2 * size, [&](std::uint32_t key) {
    body.set(key, key);
    return true;
  });
  return workload_of(std::move(body), PairCalls{{}, on_state<&B::change>, on_state<&B::look>},
                     2 * size);
}

// Ten orders for each price.
Workload order_book_workload(std::uint32_t size) {
  using B = OrderBookBody;
  B body;
  const std::uint32_t prices = (size + 9) / 10;
  add_keys(size, prices, [&](std::uint32_t key) {
    body.add(Order(Draw(key, 1)));
    return true;
  });
  Workload workload = workload_of(
      std::move(body), OrderCalls{{}, {on_state<&B::take>, on_state<&B::add>}, on_state<&B::look>},
      prices);
  workload.alternates = true;
  return workload;
}

Workload build_workload(const std::string& name, std::uint32_t size) {
  if (name == "queue") return number_workload<QueueBody>(size);
  if (name == "stack") return number_workload<StackBody>(size);
  if (name == "priority-queue") return number_workload<HeapBody>(size);
  if (name == "set") return number_workload<SetBody>(size);
  if (name == "map") return string_workload(size, key_names(2 * size));
  if (name == "bank") return bank_workload(size);
  if (name == "ordered-map") return ordered_map_workload(size);
  if (name == "string-map")
    return string_workload(size, numbered_names("customer/session/", 2 * size));
  if (name == "order-book") return order_book_workload(size);
  if (name == "timers") return timers_workload(size);
  return counter_workload();
}

}  // namespace

const std::vector<std::string>& workload_names() {
  static const std::vector<std::string> names = {
      "counter", "queue",       "stack",      "priority-queue", "set",   "map",
      "bank",    "ordered-map", "string-map", "order-book",     "timers"};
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
  KeyNames names = numbered_names("customer-", count);
  last = names;
  return names;
}

}  // namespace waitless::internal::bench
