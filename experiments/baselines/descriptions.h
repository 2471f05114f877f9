// The operations of the baselines, for the checker and the stress driver.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_DESCRIPTIONS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_DESCRIPTIONS_H_

#include <utility>
#include <vector>
#include "waitless/experiments/baselines/models.h"
#include "waitless/objects/description.h"

namespace waitless::baselines {

inline auto set_calls(const std::vector<unsigned>& keys) {
  return describe<SetModel>(
      mutator(
          "insert", [](auto& set, Thread me, unsigned key) { return set.insert(me, key); }, keys),
      mutator(
          "erase", [](auto& set, Thread me, unsigned key) { return set.erase(me, key); }, keys),
      observer(
          "contains", [](auto& set, Thread me, unsigned key) { return set.contains(me, key); },
          keys));
}

inline auto map_calls(const std::vector<unsigned>& keys) {
  return describe<MapModel>(
      mutator(
          "insert",
          [](auto& map, Thread me, unsigned key, int value) { return map.insert(me, key, value); },
          keys, values(10)),
      mutator(
          "replace",
          [](auto& map, Thread me, unsigned key, int value) { return map.replace(me, key, value); },
          keys, values(20, 30)),
      mutator(
          "erase", [](auto& map, Thread me, unsigned key) { return map.erase(me, key); }, keys),
      observer("find", [](auto& map, Thread me, unsigned key) { return map.find(me, key); }, keys));
}

inline auto queue_calls(const std::vector<int>& items) {
  return describe<PoolModel>(
      mutator(
          "enqueue", [](auto& queue, Thread me, int value) { queue.enqueue(me, value); }, items),
      mutator("dequeue", [](auto& queue, Thread me) { return queue.dequeue(me); }));
}

inline auto stack_calls(const std::vector<int>& items) {
  return describe<PoolModel>(
      mutator(
          "push", [](auto& stack, Thread me, int value) { stack.push(me, value); }, items),
      mutator("pop", [](auto& stack, Thread me) { return stack.pop(me); }));
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_DESCRIPTIONS_H_
