// A parallel pipeline on a work-stealing pool: the streams of book 17.2.
//
//   long sum = stream(pool, numbers).filter(is_odd).map(square).reduce(0L, std::plus<>());
//
// map(), filter() and flat_map() only describe a stage. collect(), reduce() and reduce_by() run the
// pipeline: they halve the source until the parts are small (figure 17.15), pass each element of a
// part through every stage, and merge the parts' results from left to right. So a merge must be
// associative, but need not commute, and the result does not depend on the schedule.
//
// The source must outlive the stream and stay unchanged. Every function is called from several
// threads at once.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_STREAM_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_STREAM_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <map>
#include <ranges>
#include <type_traits>
#include <utility>
#include <vector>
#include "waitless/experiments/baselines/stealing/scheduler.h"

namespace waitless::baselines {

// feed(index, sink) calls sink(element) for each Element that comes of the source's one at `index`.
template <Storable Element, std::copy_constructible Feed, BlockingMemoryPolicy Memory>
class Stream {
 public:
  Stream(Scheduler<Memory>& pool, std::size_t size, Feed feed)
      : pool_(pool), size_(size), feed_(std::move(feed)) {}

  template <std::invocable<const Element&> Function>
  [[nodiscard]] auto map(Function function) const {
    using Next = std::remove_cvref_t<std::invoke_result_t<Function, const Element&>>;
    return then<Next>([function](const Element& each, const auto& sink) { sink(function(each)); });
  }

  template <std::predicate<const Element&> Predicate>
  [[nodiscard]] auto filter(Predicate keeps) const {
    return then<Element>([keeps](const Element& each, const auto& sink) {
      if (keeps(each)) sink(each);
    });
  }

  // The function returns a range, whose elements take the place of its argument.
  template <std::invocable<const Element&> Function>
  [[nodiscard]] auto flat_map(Function function) const {
    using Next = std::ranges::range_value_t<std::invoke_result_t<Function, const Element&>>;
    return then<Next>([function](const Element& each, const auto& sink) {
      for (const auto& part : function(each)) sink(part);
    });
  }

  // Each part starts from a copy of `empty`. merge(left, right) adds the right result to the left
  // one.
  template <std::copyable Result, std::invocable<Result&, const Element&> Add,
            std::invocable<Result&, Result> Merge>
  [[nodiscard]] Result collect(const Result& empty, const Add& add, const Merge& merge) const {
    // Several parts for each thread, so that one that ends early finds something to steal.
    const std::size_t small = std::max<std::size_t>(size_ / (8 * pool_.threads()), 1);
    const auto fold = [&](const auto& self, Worker<Memory>& worker, std::size_t begin,
                          std::size_t end) -> Result {
      if (end - begin <= small) return fold_part(begin, end, empty, add);
      const std::size_t middle = begin + (end - begin) / 2;
      Result left = empty;
      Result right = empty;
      worker.fork_join([&](Worker<Memory>& own) { left = self(self, own, begin, middle); },
                       [&](Worker<Memory>& own) { right = self(self, own, middle, end); });
      merge(left, std::move(right));
      return left;
    };
    return pool_.run([&](Worker<Memory>& worker) { return fold(fold, worker, 0, size_); });
  }

  // `identity` must change nothing that it is combined with.
  template <std::invocable<Element, const Element&> Combine>
  [[nodiscard]] Element reduce(const Element& identity, const Combine& combine) const {
    const auto add = [&](Element& sum, const Element& next) {
      sum = combine(std::move(sum), next);
    };
    return collect(identity, add, add);
  }

  // A std::map from each key(element) to the combined value(element) of the elements with that key.
  template <std::invocable<const Element&> KeyOf, std::invocable<const Element&> ValueOf,
            std::copy_constructible Combine>
  [[nodiscard]] auto reduce_by(const KeyOf& key, const ValueOf& value,
                               const Combine& combine) const {
    using Key = std::remove_cvref_t<std::invoke_result_t<KeyOf, const Element&>>;
    using Value = std::remove_cvref_t<std::invoke_result_t<ValueOf, const Element&>>;
    using Groups = std::map<Key, Value>;
    const auto put = [&](Groups& groups, const Key& own, const Value& more) {
      const auto [group, is_new] = groups.try_emplace(own, more);
      if (!is_new) group->second = combine(std::move(group->second), more);
    };
    return collect(
        Groups(), [&](Groups& groups, const Element& each) { put(groups, key(each), value(each)); },
        [&](Groups& left, const Groups& right) {
          for (const auto& [own, more] : right) put(left, own, more);
        });
  }

 private:
  template <Storable Next, std::copy_constructible Stage>
  [[nodiscard]] auto then(Stage stage) const {
    auto feed = [earlier = feed_, stage](std::size_t index, const auto& sink) {
      earlier(index, [&](const Element& each) { stage(each, sink); });
    };
    return Stream<Next, decltype(feed), Memory>(pool_, size_, std::move(feed));
  }

  template <std::copyable Result, std::invocable<Result&, const Element&> Add>
  [[nodiscard]] Result fold_part(std::size_t begin, std::size_t end, Result result,
                                 const Add& add) const {
    for (std::size_t index = begin; index < end; ++index)
      feed_(index, [&](const Element& each) { add(result, each); });
    return result;
  }

  Scheduler<Memory>& pool_;
  std::size_t size_;
  Feed feed_;
};

template <BlockingMemoryPolicy Memory, Storable Element>
auto stream(Scheduler<Memory>& pool, const std::vector<Element>& source) {
  auto feed = [&source](std::size_t index, const auto& sink) { sink(source[index]); };
  return Stream<Element, decltype(feed), Memory>(pool, source.size(), feed);
}

// A temporary would be gone before a stream that is kept could run.
template <BlockingMemoryPolicy Memory, Storable Element>
void stream(Scheduler<Memory>& pool, const std::vector<Element>&& source) = delete;

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_STREAM_H_
