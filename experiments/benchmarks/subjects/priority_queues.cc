// The concurrent priority queues.

#include <concepts>
#include <cstddef>
#include <optional>

#include "waitless/experiments/baselines/priority_queues/fine_grained_heap.h"
#include "waitless/experiments/baselines/priority_queues/simple_linear.h"
#include "waitless/experiments/baselines/priority_queues/simple_tree.h"
#include "waitless/experiments/baselines/priority_queues/skip_queue.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/subjects/special.h"

namespace waitless::internal::bench {
namespace {

// Each thread adds and takes in turn, so it needs room for one more item.
struct SizedHeap : baselines::FineGrainedHeap<Value> {
  explicit SizedHeap(const Setup& setup)
      : FineGrainedHeap(setup.threads, setup.workload.contents.size() + setup.threads) {}
};

struct SizedSkipQueue : baselines::SkipQueue<Value> {
  explicit SizedSkipQueue(const Setup& setup) : SkipQueue(setup.threads) {}
};

// The workload's items grow without bound, and these queues have a fixed range of scores. So a
// score is the item modulo the range of keys, and they do not take items in the same order as the
// others.
template <std::constructible_from<std::size_t, std::size_t> Queue>
class ModuloRange : public Queue {
 public:
  explicit ModuloRange(const Setup& setup)
      : Queue(setup.threads, setup.workload.key_range), range_(setup.workload.key_range) {}

  void add(Thread me, Value item, Value score) { Queue::add(me, item, score % range_); }

 private:
  Value range_;
};

template <std::constructible_from<const Setup&> Queue>
Subject priority_queue_of(const char* name, bool usual, bool (*fits)(const Cell&) = only_updates) {
  return specialist<EventQueueSubject<Queue>>(name, "priority-queue", Queue::progress, usual, fits);
}

const Registration priority_queue_subjects({
    // Emptying it takes quadratic time.
    priority_queue_of<ModuloRange<baselines::SimpleLinear<Value>>>("priority-bins", false,
                                                                   [](const Cell& cell) {
                                                                     return only_updates(cell) &&
                                                                            cell.size <= 2000;
                                                                   }),
    priority_queue_of<ModuloRange<baselines::SimpleTree<Value>>>("priority-tree", false),
    priority_queue_of<SizedHeap>("fine-grained-heap", true),
    priority_queue_of<SizedSkipQueue>("skip-queue", true),
});

}  // namespace
}  // namespace waitless::internal::bench
