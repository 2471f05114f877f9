// The sequential class that a work-stealing deque must behave like, and its operations. Thread 0 is
// the owner.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_DEQUE_CALLS_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_DEQUE_CALLS_H_

#include <optional>
#include <vector>
#include "waitless/objects/description.h"

namespace waitless::catalogue::coordination {

class DequeModel {
 public:
  void push_bottom(int value) { values_.push_back(value); }
  std::optional<int> pop_bottom() { return empty() ? std::nullopt : take(values_.end() - 1); }
  std::optional<int> pop_top() { return empty() ? std::nullopt : take(values_.begin()); }
  [[nodiscard]] bool empty() const { return values_.empty(); }

  friend bool operator==(const DequeModel&, const DequeModel&) = default;

 private:
  std::optional<int> take(std::vector<int>::iterator place) {
    const int value = *place;
    values_.erase(place);
    return value;
  }

  std::vector<int> values_;
};

inline auto deque_calls(const std::vector<int>& items) {
  return describe<DequeModel>(
      mutator(
          "push_bottom", [](auto& deque, int value) { deque.push_bottom(value); }, items)
          .only_for({0}),
      mutator("pop_bottom", [](auto& deque) { return deque.pop_bottom(); }).only_for({0}),
      mutator("pop_top", [](auto& deque) { return deque.pop_top(); }),
      observer("empty", [](auto& deque) { return deque.empty(); }));
}

}  // namespace waitless::catalogue::coordination

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_DEQUE_CALLS_H_
