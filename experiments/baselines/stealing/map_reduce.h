// MapReduce on a work-stealing pool (book 17.1).
//
//   std::map<std::string, long> counts = map_reduce(pool, pages, count_words,
//       [](const std::string& word, const std::vector<long>& each) { return sum(each); });
//
// A mapper task turns one input into pairs of a key and a value, such as a std::map. A reducer task
// turns one key and all its values into that key's result. The values come in the order of the
// inputs, so the result does not depend on the schedule. Both functions are called from several
// threads at once.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_MAP_REDUCE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_MAP_REDUCE_H_

#include <concepts>
#include <cstddef>
#include <map>
#include <optional>
#include <ranges>
#include <type_traits>
#include <utility>
#include <vector>
#include "waitless/experiments/baselines/stealing/scheduler.h"

namespace waitless::baselines {

// Calls function(index) for each index below `count`, and returns the results in that order.
template <BlockingMemoryPolicy Memory, std::invocable<std::size_t> Function>
auto results_of(Scheduler<Memory>& pool, std::size_t count, const Function& function) {
  using Result = std::invoke_result_t<const Function&, std::size_t>;
  std::vector<std::optional<Result>> results(count);
  pool.run([&](Worker<Memory>& worker) {
    worker.for_each(0, count, [&](std::size_t index) { results[index].emplace(function(index)); });
  });
  return results;
}

// Figure 17.8, in its four phases.
template <BlockingMemoryPolicy Memory, Storable Input, std::invocable<const Input&> Mapper,
          std::copy_constructible Reducer>
auto map_reduce(Scheduler<Memory>& pool, const std::vector<Input>& inputs, const Mapper& mapper,
                const Reducer& reducer) {
  using Pair = std::ranges::range_value_t<std::invoke_result_t<const Mapper&, const Input&>>;
  using Key = std::remove_const_t<typename Pair::first_type>;
  using Values = std::vector<typename Pair::second_type>;

  auto mapped =
      results_of(pool, inputs.size(), [&](std::size_t index) { return mapper(inputs[index]); });

  std::map<Key, Values> groups;
  for (auto& pairs : mapped) {
    for (auto& [key, value] : *pairs) groups[key].push_back(std::move(value));
  }

  std::vector<const std::pair<const Key, Values>*> tasks;
  tasks.reserve(groups.size());
  for (const auto& group : groups) tasks.push_back(&group);
  auto reduced = results_of(pool, tasks.size(), [&](std::size_t index) {
    return reducer(tasks[index]->first, tasks[index]->second);
  });

  std::map<Key, std::invoke_result_t<const Reducer&, const Key&, const Values&>> results;
  for (std::size_t index = 0; index < tasks.size(); ++index)
    results.emplace_hint(results.end(), tasks[index]->first, std::move(*reduced[index]));
  return results;
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_MAP_REDUCE_H_
