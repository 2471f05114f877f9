// The queue and the stack. A removal from an empty one returns nil.

#include <algorithm>

#include "waitless/proofs/history/internal/models.h"
#include "waitless/proofs/history/internal/monitors.h"
#include "waitless/proofs/history/internal/shared_map.h"

namespace waitless::internal::history {
namespace {

// A state maps consecutive places to values.
class QueueMachine final : public BuiltInMachine {
 public:
  using BuiltInMachine::BuiltInMachine;

  State initial() override {
    State state = SharedMaps::empty;
    for (const Value each : model_.values().items(model_.initial())) state = enqueue(state, each);
    return state;
  }

  void apply(State state, std::uint32_t operation, std::vector<State>& next) override {
    const Action& it = action(operation);
    if (it.code == Code::add) {
      next.push_back(enqueue(state, it.a));
    } else if (state == SharedMaps::empty) {
      if (it.code != Code::remove) next.push_back(state);
    } else if (const auto [place, front] = maps_.first(state);
               it.code == Code::remove_any || front == it.a) {
      next.push_back(maps_.without(state, place));
    }
  }

  std::string text(State state) override {
    std::vector<Value> items;
    for (const SharedMaps::Entry& entry : maps_.entries(state)) items.push_back(entry.second);
    return model_.list("[", items, "]");
  }

 private:
  State enqueue(State state, Value value) {
    const std::uint32_t size = maps_.size(state);
    return maps_.with(state, size == 0 ? 0 : maps_.first(state).first + size, value);
  }

  SharedMaps maps_;
};

// Looking ahead, it does not bury a value under one that is popped too late, and does not tell
// apart the values that no pop returned.
class StackMachine final : public BuiltInMachine {
 public:
  StackMachine(const BuiltIn& model, Part part, Horizon horizon)
      : BuiltInMachine(model, part), horizon_(horizon) {
    if (!horizon) return;
    for (const Value each : model.values().items(model.initial())) ++fates_[each].pushes;
    for (std::uint32_t i = 0; i < part.size() && call(i).begin <= *horizon; ++i) {
      const Action& it = action(i);
      if (it.code == Code::add) ++fates_[it.a].pushes;
      if (it.code == Code::remove_any) first_blind_pop_ = std::min(first_blind_pop_, call(i).begin);
      if (it.code == Code::remove && fates_[it.a].pop == nullptr) fates_[it.a].pop = &call(i);
    }
  }

  State initial() override {
    State state = 0;
    for (const Value each : model_.values().items(model_.initial()))
      state = push(state, each, never);
    return state;
  }

  void apply(State state, std::uint32_t operation, std::vector<State>& next) override {
    const Action& it = action(operation);
    if (it.code == Code::add) {
      apply_push(state, it.a, next);
    } else if (state == 0) {
      if (it.code != Code::remove) next.push_back(state);
    } else if (it.code == Code::remove_any ||
               (it.code == Code::remove && cells_[state].top == it.a)) {
      next.push_back(cells_[state].below);
    }
  }

  std::string text(State state) override {
    std::vector<Value> items;
    for (; state != 0; state = cells_[state].below) items.push_back(cells_[state].top);
    std::ranges::reverse(items);
    const bool has_unknown = std::ranges::count(items, nil) > 0;
    return model_.list("[", items,
                       has_unknown ? "], where nil is a value that no pop returned" : "]");
  }

 private:
  struct Fate {
    std::uint32_t pushes = 0;
    const Call* pop = nullptr;  // The first that returned it.
  };

  struct Cell {
    Value top = nil;
    State below = 0;
    Time deadline = never;  // By when some value in the stack must have been popped.
  };

  void apply_push(State state, Value value, std::vector<State>& next) {
    if (!horizon_) {
      next.push_back(push(state, value, never));
      return;
    }
    const Fate fate = fates_[value];
    const bool is_certain = fate.pop != nullptr && fate.pushes == 1 && fate.pop->end <= *horizon_;
    Time earliest_pop = fate.pop == nullptr ? never : fate.pop->begin;
    if (!is_certain) earliest_pop = std::min(earliest_pop, first_blind_pop_);
    if (earliest_pop > cells_[state].deadline) return;
    next.push_back(
        push(state, fate.pop == nullptr ? nil : value, is_certain ? fate.pop->end : never));
  }

  State push(State below, Value top, Time deadline) {
    const auto [at, is_new] = states_.try_emplace({below, top}, static_cast<State>(cells_.size()));
    if (is_new) cells_.push_back({top, below, std::min(deadline, cells_[below].deadline)});
    return at->second;
  }

  Horizon horizon_;
  absl::flat_hash_map<Value, Fate> fates_;
  Time first_blind_pop_ = never;
  std::vector<Cell> cells_{1};
  absl::flat_hash_map<std::pair<State, Value>, State> states_;
};

class SequenceModel final : public BuiltIn {
 public:
  SequenceModel(const Log& log, bool is_queue) : BuiltIn(log), is_queue_(is_queue) {}

  [[nodiscard]] Foresight foresight() const override {
    return is_queue_ ? Foresight::none : Foresight::gives_up_early;
  }

  [[nodiscard]] std::unique_ptr<Machine> machine(Part part, Horizon horizon) const override {
    if (is_queue_) return std::make_unique<QueueMachine>(*this, part);
    return std::make_unique<StackMachine>(*this, part, horizon);
  }

  [[nodiscard]] std::optional<Finding> monitor(Part part, Time until) const override {
    if (!is_queue_ || !values_.items(initial()).empty()) return std::nullopt;
    return monitor_queue(*this, part, until);
  }

 private:
  [[nodiscard]] std::vector<std::string_view> operations() const override {
    if (is_queue_) return {"enqueue", "dequeue"};
    return {"push", "pop"};
  }

  [[nodiscard]] const char* objection_to(Value initial) const override {
    const bool fits =
        values_.is_sequence(initial) && std::ranges::count(values_.items(initial), nil) == 0;
    return fits ? nullptr : "a list with no nil in it, the oldest value first";
  }

  Action decode(const Call& call, std::string_view name) override {
    if (name == "enqueue" || name == "push") {
      if (call.argument == nil) refuse_argument(call, "a value");
      return {Code::add, call.argument};
    }
    if (!call.finished()) return {Code::remove_any};
    return {call.result == nil ? Code::equals : Code::remove, call.result};
  }

  bool is_queue_;
};

}  // namespace

std::unique_ptr<BuiltIn> make_queue(const Log& log) {
  return std::make_unique<SequenceModel>(log, true);
}
std::unique_ptr<BuiltIn> make_stack(const Log& log) {
  return std::make_unique<SequenceModel>(log, false);
}

}  // namespace waitless::internal::history
