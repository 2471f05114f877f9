// A history of a queue with distinct values is linearizable unless a value comes from nowhere,
// comes twice, or overtakes another, or the queue is found empty while it cannot be (Henzinger,
// Sezgin and Vafeiadis, 2013).
//
// Moment t lies between events t and t + 1, so a call takes effect at one in [begin, end).

#include <algorithm>
#include <numeric>
#include <queue>
#include <utility>

#include "waitless/proofs/history/internal/monitors.h"

namespace waitless::internal::history {
namespace {

class QueueMonitor {
 public:
  QueueMonitor(const BuiltIn& model, Part part, Time until)
      : model_(model), part_(part), until_(until) {}

  std::optional<Finding> run() {
    if (!list_enqueues()) return std::nullopt;
    if (!match_dequeues()) return Finding{false, std::move(conflict_)};
    settle_unfinished();
    if (!place_empties() || !order_items()) return Finding{false, std::move(conflict_)};
    return Finding{true, linearization()};
  }

 private:
  static constexpr std::uint32_t none = never;
  using Timed = std::pair<Time, std::uint32_t>;

  // A value's stay in the queue. One that is never dequeued leaves at `never`.
  struct Item {
    std::uint32_t enqueue = none;
    std::uint32_t dequeue = none;
    Time in_from = 0;
    Time in_by = never;
    Time out_from = never;
    Time out_by = never;
  };

  [[nodiscard]] const Call& call(std::uint32_t operation) const {
    return model_.log().calls[part_[operation]];
  }

  [[nodiscard]] Time end_of(std::uint32_t operation) const {
    return call(operation).end <= until_ ? call(operation).end : never;
  }

  bool list_enqueues() {
    items_of_.reserve(part_.size() / 2);
    for (std::uint32_t i = 0; i < part_.size(); ++i) {
      const Action& action = model_.action(part_[i]);
      if (action.code != Code::add) continue;
      if (!items_of_.try_emplace(action.a, static_cast<std::uint32_t>(items_.size())).second)
        return false;
      items_.push_back({.enqueue = i, .in_from = call(i).begin, .in_by = end_of(i)});
    }
    return true;
  }

  void blame(const Item& item) {
    for (const std::uint32_t each : {item.enqueue, item.dequeue}) {
      if (each != none) conflict_.push_back(each);
    }
  }

  bool match_dequeues() {
    for (std::uint32_t i = 0; i < part_.size() && call(i).begin <= until_; ++i) {
      const Action& action = model_.action(part_[i]);
      if (action.code == Code::add) continue;
      if (end_of(i) == never) {
        unfinished_.push_back(i);
      } else if (action.code == Code::equals) {
        empties_.emplace_back(call(i).begin, i);
      } else if (!match(i, action.a)) {
        conflict_.push_back(i);
        return false;
      }
    }
    return true;
  }

  bool match(std::uint32_t dequeue, Value value) {
    const auto found = items_of_.find(value);
    if (found == items_of_.end()) return false;
    Item& item = items_[found->second];
    if (item.dequeue != none || end_of(dequeue) < item.in_from) {
      blame(item);
      return false;
    }
    leave_by(item, dequeue);
    return true;
  }

  // A value enters before it leaves, which narrows both calls.
  void leave_by(Item& item, std::uint32_t dequeue) const {
    item.dequeue = dequeue;
    item.out_from = std::max(call(dequeue).begin, item.in_from);
    item.out_by = end_of(dequeue);
    item.in_by = std::min(item.in_by, item.out_by);
  }

  // An unfinished enqueue that nobody saw is best left out. An unfinished dequeue is best spent on
  // a value that nobody saw, and the earliest on the one that is certainly there first.
  void settle_unfinished() {
    std::erase_if(items_, [](const Item& item) { return item.in_by == never; });
    by_entry_ = sorted_by(&Item::in_by);
    std::size_t spent = 0;
    for (const auto& [time, item] : by_entry_) {
      if (spent == unfinished_.size()) break;
      if (items_[item].dequeue == none) leave_by(items_[item], unfinished_[spent++]);
    }
  }

  [[nodiscard]] std::vector<Timed> sorted_by(Time Item::* time) const {
    std::vector<Timed> all(items_.size());
    for (std::uint32_t i = 0; i < items_.size(); ++i) all[i] = {items_[i].*time, i};
    std::ranges::sort(all);
    return all;
  }

  // A value is certainly there in [in_by, out_from). Each empty dequeue takes the first moment at
  // which none is. They come by beginning, so those moments never go back.
  bool place_empties() {
    Time moment = 0;
    std::size_t passed = 0;
    for (auto& [time, operation] : empties_) {
      moment = std::max(moment, time);
      for (; passed < by_entry_.size() && by_entry_[passed].first <= moment; ++passed) {
        moment = std::max(moment, items_[by_entry_[passed].second].out_from);
      }
      if (moment >= end_of(operation)) {
        blame_cover(operation);
        return false;
      }
      time = moment;
    }
    return true;
  }

  // The fewest values that keep the queue from being empty all through that call.
  void blame_cover(std::uint32_t empty) {
    conflict_.push_back(empty);
    std::size_t passed = 0;
    for (Time moment = call(empty).begin; moment < end_of(empty);) {
      const Item* longest = &items_[by_entry_[passed].second];
      for (; passed < by_entry_.size() && by_entry_[passed].first <= moment; ++passed) {
        const Item& item = items_[by_entry_[passed].second];
        if (item.out_from > longest->out_from) longest = &item;
      }
      blame(*longest);
      moment = longest->out_from;
    }
  }

  // A value can be next if no other must enter or leave before it can. Taking the one that can
  // leave first keeps together those between two empty moments.
  bool order_items() {
    const std::vector<Timed> by_exit = sorted_by(&Item::out_by);
    const std::vector<Timed> by_departure = sorted_by(&Item::out_from);
    std::vector<std::uint8_t> progress(items_.size());  // Tests passed, and 3 once it is taken.
    std::priority_queue<Timed, std::vector<Timed>, std::greater<>> ready;
    const auto pass = [&](std::uint32_t item) {
      if (++progress[item] == 2) ready.emplace(items_[item].out_from, item);
    };
    auto entry = by_entry_.begin();
    auto exit = by_exit.begin();
    auto departure = by_departure.begin();
    for (std::uint32_t arrival = 0; order_.size() < items_.size(); ready.pop()) {
      while (progress[entry->second] == 3) ++entry;
      while (progress[exit->second] == 3) ++exit;
      while (arrival < items_.size() && items_[arrival].in_from <= entry->first) pass(arrival++);
      while (departure != by_departure.end() && departure->first <= exit->first)
        pass(departure++->second);
      if (ready.empty()) {
        blame(items_[entry->second]);
        blame(items_[exit->second]);
        return false;
      }
      order_.push_back(ready.top().second);
      progress[order_.back()] = 3;
    }
    return true;
  }

  [[nodiscard]] std::vector<std::uint32_t> linearization() const {
    std::vector<Timed> moments;
    moments.reserve(2 * items_.size() + empties_.size());
    auto empty = empties_.begin();
    Time entered = 0;
    Time left = 0;
    for (const std::uint32_t each : order_) {
      const Item& item = items_[each];
      for (; empty != empties_.end() && empty->first < item.out_from; ++empty) {
        entered = std::max(entered, moments.emplace_back(*empty).first);
      }
      entered = std::max(entered, item.in_from);
      moments.emplace_back(entered, item.enqueue);
      left = std::max({left, entered, item.out_from});
      if (item.dequeue != none) moments.emplace_back(left, item.dequeue);
    }
    moments.insert(moments.end(), empty, empties_.end());
    // Those at one moment stay in the order in which they were listed.
    std::vector<Timed> places(moments.size());
    for (std::uint32_t i = 0; i < moments.size(); ++i) places[i] = {moments[i].first, i};
    std::ranges::sort(places);
    std::vector<std::uint32_t> order(moments.size());
    std::ranges::transform(places, order.begin(),
                           [&](Timed each) { return moments[each.second].second; });
    return order;
  }

  const BuiltIn& model_;
  Part part_;
  Time until_;
  std::vector<Item> items_;  // By in_from.
  absl::flat_hash_map<Value, std::uint32_t> items_of_;
  std::vector<Timed> by_entry_;
  std::vector<Timed> empties_;
  std::vector<std::uint32_t> unfinished_;  // Dequeues.
  std::vector<std::uint32_t> order_;       // Of items.
  std::vector<std::uint32_t> conflict_;
};

}  // namespace

std::optional<Finding> monitor_queue(const BuiltIn& model, Part part, Time until) {
  return QueueMonitor(model, part, until).run();
}

}  // namespace waitless::internal::history
