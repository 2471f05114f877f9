// Seeded random histories of the built-in models, and a judge that tries every order. It shares no
// code with the checker.

#ifndef WAITLESS_PROOFS_HISTORY_TESTING_RANDOM_HISTORY_H_
#define WAITLESS_PROOFS_HISTORY_TESTING_RANDOM_HISTORY_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "waitless/objects/text.h"
#include "waitless/proofs/history/history.h"

namespace waitless::test {

// WAITLESS_HISTORY_SEEDS asks for a deeper run.
inline unsigned seeds(unsigned usual) {
  const char* asked = std::getenv("WAITLESS_HISTORY_SEEDS");  // NOLINT(concurrency-mt-unsafe)
  return asked == nullptr ? usual : static_cast<unsigned>(std::stoul(asked));
}

// A stack's history, followed by so many pops that it is too long to be searched plainly.
inline History with_empty_pops(const History& brief) {
  std::vector<HistoryEntry> entries;
  for (std::uint64_t i = 0; i <= 100'000; ++i)
    entries.push_back({-1, "pop", "nil", "nil", 1000 + (2 * i), 1001 + (2 * i)});
  for (std::size_t i = 0; i < brief.size(); ++i) entries.push_back(brief[i]);
  return History(entries);
}

struct RandomCall {
  std::string name;
  int a = 0;
  int b = 0;
  bool is_silent = false;  // It gives no answer where one is optional.
  std::string argument = "nil";
  std::optional<std::string> result = std::nullopt;
  std::uint64_t begin = 0;
  std::optional<std::uint64_t> end = std::nullopt;
  std::size_t choice = 0;  // Which value an unordered queue gives.
};

struct RandomShape {
  std::string model;
  std::size_t calls = 8;
  bool distinct = false;  // No value is put in twice.
  unsigned mistakes = 1;
  unsigned unfinished_in_100 = 15;
  unsigned repeats_in_100 = 0;  // Exceptions to `distinct`.
};

class RandomHistory {
 public:
  // Makes a run that is right, and then makes the mistakes.
  RandomHistory(const RandomShape& shape, unsigned seed) : shape_(shape), random_(seed) {
    State state = first_state();
    const std::uint64_t spread = 1 + random_() % 14;
    reads_whole_set_ = !shape.distinct && seed % 2 == 0;
    for (std::uint64_t moment = 20; calls.size() < shape.calls; moment += 2) {
      RandomCall call = pick(state);
      call.choice = shape.model == "unordered-queue" ? random_() % 8 : 0;
      const bool is_finished = random_() % 100 >= shape.unfinished_in_100;
      if (is_finished || random_() % 2 == 0) call.result = step(state, call);
      call.begin = moment - random_() % spread;
      if (is_finished) call.end = moment + random_() % spread;
      calls.push_back(call);
    }
    for (unsigned i = 0; i < shape.mistakes; ++i) make_mistake();
    std::ranges::sort(calls, {}, &RandomCall::begin);
  }

  std::optional<std::string> initial() const {
    return shape_.model == "bank" ? std::optional(to_text(first_state().items)) : std::nullopt;
  }

  History history() const {
    std::vector<HistoryEntry> entries;
    for (const RandomCall& call : calls) {
      entries.push_back(
          {std::ssize(entries), call.name, call.argument, call.result, call.begin, call.end});
      if (shape_.model == "kv") entries.back().key = call.b == 0 ? "0" : "1";
    }
    return History(entries);
  }

  bool brute_force() const {
    std::set<std::pair<std::vector<bool>, State>> tried;
    return extend(std::vector<bool>(calls.size()), first_state(), tried);
  }

  // The same for what had happened by that time of history(). Calls that end later are unfinished.
  bool holds_until(std::uint64_t time) const {
    const History whole = history();
    RandomHistory prefix = *this;
    prefix.calls.clear();
    for (std::size_t i = 0; i < calls.size() && whole[i].begin <= time; ++i) {
      prefix.calls.push_back(calls[i]);
      if (whole[i].end > time) prefix.calls.back().end.reset();
    }
    return prefix.brute_force();
  }

  // Whether the calls can begin with that order.
  bool is_legal(const std::vector<std::size_t>& order) const {
    std::vector<bool> placed(calls.size());
    std::set<State> states = {first_state()};
    for (const std::size_t each : order) {
      std::set<State> next;
      for (const State& state : states) next.merge(outcomes(each, placed, state));
      states = std::move(next);
      placed[each] = true;
    }
    return !states.empty();
  }

  bool is_linearization(const std::vector<std::size_t>& order) const {
    std::vector<bool> placed(calls.size());
    for (const std::size_t each : order) placed[each] = true;
    return is_complete(placed) && is_legal(order);
  }

  std::vector<RandomCall> calls;

 private:
  struct State {
    std::vector<int> items;
    std::array<std::optional<int>, 2> cells;
    std::array<std::string, 2> strings;

    bool operator<(const State& other) const {
      return std::tie(items, cells, strings) < std::tie(other.items, other.cells, other.strings);
    }
  };

  int below(std::size_t count) { return static_cast<int>(random_() % count); }
  std::string any_of(std::initializer_list<const char*> names) {
    return names.begin()[below(names.size())];
  }

  std::string pick_name(const State& state) {
    const std::string& model = shape_.model;
    if (model == "register") return any_of({"read", "write"});
    if (model == "cas-register") return any_of({"read", "write", "cas"});
    if (model == "multi-register") return "txn";
    if (model == "mutex") return state.cells[0] == 1 ? "release" : "acquire";
    if (model == "kv") return any_of({"get", "get", "put", "append", "append"});
    if (model == "counter") return any_of({"read", "add"});
    if (model == "bank") return any_of({"read", "transfer", "transfer"});
    if (model.ends_with("queue")) return any_of({"enqueue", "dequeue"});
    if (model == "stack") return any_of({"push", "pop"});
    if (!reads_whole_set_) return any_of({"add", "remove", "contains", "contains"});
    return shape_.calls % 2 == 0 ? any_of({"add", "add", "read"})
                                 : any_of({"add", "remove", "contains", "read"});
  }

  State first_state() const {
    State state;
    if (shape_.model == "bank") state.items = {2, 1};
    return state;
  }

  int fresh_value() {
    const bool repeats =
        fresh_ > 0 && shape_.repeats_in_100 > 0 && random_() % 100 < shape_.repeats_in_100;
    const int turn = repeats ? below(static_cast<std::size_t>(fresh_)) : fresh_++;
    return shape_.model == "priority-queue" ? turn * 389 % 1009 : turn;
  }

  RandomCall pick(const State& state) {
    RandomCall call{pick_name(state), below(3), below(2), below(4) == 0};
    if (shape_.distinct && (call.name == "enqueue" || call.name == "push" || call.name == "write"))
      call.a = fresh_value();
    if (shape_.distinct && call.name == "cas") {
      call.a = below(4) == 0 ? call.a : state.cells[0].value_or(0);
      call.b = fresh_value();
    }
    if (shape_.model == "set" && reads_whole_set_) call.a = below(5);
    if (shape_.model == "set" && shape_.distinct) {
      call.a = call.b;
      if (call.name != "contains" && !used_.emplace(call.name, call.a).second)
        call.name = "contains";
    }
    if (call.name == "txn") {
      call.argument = transaction(call, std::nullopt);
    } else if (call.name == "transfer") {
      call.argument = to_text(std::tuple(call.b, 1 - call.b, call.a));
    } else if (call.name == "cas") {
      call.argument = to_text(std::pair(call.a, call.b));
    } else if (!std::set<std::string>{"read", "get", "pop", "dequeue"}.contains(call.name)) {
      call.argument = to_text(call.a);
    }
    return call;
  }

  // Reads register b, and unless it is silent writes register a % 2.
  static std::string transaction(const RandomCall& call, std::optional<int> seen) {
    const std::string read = to_text(std::tuple("read", call.b, seen));
    return "[" + read +
           (call.is_silent ? "" : ", " + to_text(std::tuple("write", call.a % 2, call.a))) + "]";
  }

  void make_mistake() {
    RandomCall& call = calls[random_() % calls.size()];
    const RandomCall& other = calls[random_() % calls.size()];
    if (call.name == other.name && call.name != "txn" && other.result &&
        call.result != other.result) {
      call.result = other.result;
      return;
    }
    const std::uint64_t length = call.end ? *call.end - call.begin : 0;
    call.begin = call.begin + random_() % 24 - std::min<std::uint64_t>(12, call.begin);
    if (call.end) call.end = call.begin + length / 2;
  }

  static std::optional<std::string> step_set(std::vector<int>& items, const RandomCall& call) {
    if (call.name == "read") return to_text(items);
    const auto at = std::ranges::lower_bound(items, call.a);
    const bool was_there = at != items.end() && *at == call.a;
    if (call.name == "contains") return to_text(was_there);
    if (call.name == "add" && !was_there) items.insert(at, call.a);
    if (call.name == "remove" && was_there) items.erase(at);
    if (call.is_silent) return std::nullopt;
    return to_text(was_there == (call.name == "remove"));
  }

  static std::string step_bank(std::vector<int>& balances, const RandomCall& call) {
    if (call.name == "read") return to_text(balances);
    const auto from = static_cast<std::size_t>(call.b);
    if (balances[from] < call.a) return "false";
    balances[from] -= call.a;
    balances[1 - from] += call.a;
    return "true";
  }

  std::optional<std::string> step_pool(std::vector<int>& items, const RandomCall& call) const {
    if (call.name == "enqueue" || call.name == "push") {
      items.push_back(call.a);
      if (shape_.model.ends_with("-queue")) std::ranges::sort(items);
      return std::nullopt;
    }
    if (items.empty()) return "nil";
    const auto at = call.name == "pop"
                        ? items.end() - 1
                        : items.begin() + static_cast<std::ptrdiff_t>(call.choice % items.size());
    const int value = *at;
    items.erase(at);
    return to_text(value);
  }

  std::optional<std::string> step(State& state, const RandomCall& call) const {
    if (shape_.model == "set") return step_set(state.items, call);
    if (shape_.model == "bank") return step_bank(state.items, call);
    if (shape_.model.ends_with("queue") || shape_.model == "stack")
      return step_pool(state.items, call);
    const auto b = static_cast<std::size_t>(call.b);
    std::optional<int>& cell = state.cells[0];
    if (call.name == "get") return to_text(state.strings[b]);
    if (call.name == "read")
      return shape_.model == "counter" ? to_text(cell.value_or(0)) : to_text(cell);
    if (call.name == "put") state.strings[b].clear();
    if (call.name == "put" || call.name == "append") state.strings[b] += to_text(call.a);
    if (call.name == "write") cell = call.a;
    if (call.name == "add") cell = cell.value_or(0) + call.a;
    if (call.name == "cas") return to_text(cell == call.a && (cell = call.b).has_value());
    if (shape_.model == "mutex") {
      const int wanted = call.name == "acquire" ? 1 : 0;
      return to_text(std::exchange(cell, wanted).value_or(0) != wanted);
    }
    if (call.name != "txn") return std::nullopt;
    std::string result = transaction(call, state.cells[b]);
    if (!call.is_silent) state.cells[static_cast<std::size_t>(call.a % 2)] = call.a;
    return result;
  }

  std::set<State> outcomes(std::size_t index, const std::vector<bool>& placed,
                           const State& state) const {
    for (std::size_t i = 0; i < calls.size(); ++i) {
      if (!placed[i] && calls[i].end && *calls[i].end < calls[index].begin) return {};
    }
    if (placed[index]) return {};
    RandomCall call = calls[index];
    if (shape_.model == "set") call.is_silent = !call.result;
    const bool has_choice = shape_.model == "unordered-queue" && !state.items.empty();
    std::set<State> all;
    for (call.choice = 0; call.choice < (has_choice ? state.items.size() : 1); ++call.choice) {
      State next = state;
      if (step(next, call) == call.result || !call.end) all.insert(std::move(next));
    }
    return all;
  }

  bool is_complete(const std::vector<bool>& placed) const {
    for (std::size_t i = 0; i < calls.size(); ++i) {
      if (!placed[i] && calls[i].end) return false;
    }
    return true;
  }

  bool extend(const std::vector<bool>& placed, const State& state,
              std::set<std::pair<std::vector<bool>, State>>& tried) const {
    if (is_complete(placed)) return true;
    if (!tried.emplace(placed, state).second) return false;
    for (std::size_t i = 0; i < calls.size(); ++i) {
      if (placed[i]) continue;
      std::vector<bool> more = placed;
      more[i] = true;
      for (const State& next : outcomes(i, placed, state)) {
        if (extend(more, next, tried)) return true;
      }
    }
    return false;
  }

  RandomShape shape_;
  std::mt19937 random_;
  bool reads_whole_set_ = false;
  int fresh_ = 0;
  std::set<std::pair<std::string, int>> used_;
};

}  // namespace waitless::test

#endif  // WAITLESS_PROOFS_HISTORY_TESTING_RANDOM_HISTORY_H_
