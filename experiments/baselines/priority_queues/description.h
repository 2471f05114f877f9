// The sequential priority queue and its operations, for the checker and the stress driver. Each
// item is its own score, so that it does not matter how a queue breaks ties.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_DESCRIPTION_H_
#define WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_DESCRIPTION_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>
#include "waitless/objects/description.h"
#include "waitless/registers/thread.h"

namespace waitless::baselines {

class PriorityQueueModel {
 public:
  void add(Thread /*me*/, std::size_t item, std::size_t /*score*/) {
    items_.insert(std::ranges::lower_bound(items_, item, std::greater<>()), item);
  }

  std::optional<std::size_t> remove_min(Thread /*me*/) {
    if (items_.empty()) return std::nullopt;
    const std::size_t item = items_.back();
    items_.pop_back();
    return item;
  }

  friend bool operator==(const PriorityQueueModel&, const PriorityQueueModel&) = default;

 private:
  std::vector<std::size_t> items_;  // Largest first.
};

inline auto priority_queue_calls(const std::vector<std::size_t>& scores) {
  return describe<PriorityQueueModel>(
      mutator(
          "add", [](auto& queue, Thread me, std::size_t score) { queue.add(me, score, score); },
          scores),
      mutator("remove_min", [](auto& queue, Thread me) { return queue.remove_min(me); }));
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_PRIORITY_QUEUES_DESCRIPTION_H_
