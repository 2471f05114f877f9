// The software combining tree (book 12.3): a linearizable counter. Deadlock-free. Two threads that
// meet at a node add their increments together. The first, which is active, carries the sum towards
// the root, and the second, which is passive, waits there for its result.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_COMBINING_TREE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_COMBINING_TREE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <mutex>
#include <stdexcept>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <BlockingMemoryPolicy Memory = NativeMemory>
class CombiningTree {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  // Two threads share a leaf. For two threads in all, that leaf is the root, and nothing combines.
  explicit CombiningTree(std::size_t threads) : threads_(threads), nodes_(nodes_for(threads)) {}

  // Figure 12.4. Throws std::out_of_range for a thread that has no leaf.
  std::uint64_t get_and_increment(Thread me) {
    if (me.index() >= threads_) refuse_thread(me, threads_);
    const std::size_t leaf = nodes_.size() - 1 - me.index() / 2;
    std::size_t stop = leaf;
    while (stop != root && nodes_[stop].precombine()) stop = parent_of(stop);

    std::array<Node*, max_depth> path;
    std::size_t depth = 0;
    std::uint64_t combined = 1;
    for (std::size_t index = leaf; index != stop; index = parent_of(index)) {
      combined = nodes_[index].combine(combined);
      path[depth++] = &nodes_[index];
    }

    const std::uint64_t prior =
        stop == root ? nodes_[root].add(combined) : nodes_[stop].hand_over(combined);
    while (depth > 0) path[--depth]->distribute(prior);
    return prior;
  }

 private:
  static constexpr std::size_t root = 0;
  static constexpr std::size_t max_depth = std::numeric_limits<std::size_t>::digits;

  class alignas(line<Memory>) Node {
   public:
    // Figure 12.5. Returns whether the caller came first, and so goes on upwards.
    bool precombine() {
      std::unique_lock hold(mutex_);
      while (state_.read().locked) changed_.wait(hold);
      State& state = state_.modify();
      const bool first = state.status == Status::idle;
      state.status = first ? Status::first : Status::second;
      state.locked = !first;  // The active thread must wait for the passive one's value.
      return first;
    }

    // Figure 12.6.
    std::uint64_t combine(std::uint64_t combined) {
      std::unique_lock hold(mutex_);
      while (state_.read().locked) changed_.wait(hold);
      State& state = state_.modify();
      state.locked = true;  // It is now too late to join.
      state.first_value = combined;
      return state.status == Status::second ? combined + state.second_value : combined;
    }

    // Figure 12.7, at the root.
    std::uint64_t add(std::uint64_t combined) {
      const std::scoped_lock hold(mutex_);
      const std::uint64_t prior = state_.read().result;
      state_.modify().result += combined;  // Linearization point of all the combined calls.
      return prior;
    }

    // Figure 12.7, for a passive thread.
    std::uint64_t hand_over(std::uint64_t combined) {
      std::unique_lock hold(mutex_);
      state_.modify().second_value = combined;
      unlock();
      while (state_.read().status != Status::result) changed_.wait(hold);
      state_.modify().status = Status::idle;
      unlock();
      return state_.read().result;
    }

    // Figure 12.8.
    void distribute(std::uint64_t prior) {
      const std::scoped_lock hold(mutex_);
      State& state = state_.modify();
      if (state.status == Status::first) {
        state.status = Status::idle;
        unlock();
      } else {
        state.result = prior + state.first_value;
        state.status = Status::result;
        changed_.notify_all();
      }
    }

   private:
    enum class Status : std::uint8_t { idle, first, second, result };

    struct State {
      Status status = Status::idle;
      bool locked = false;  // The long-term lock, which is held between these methods.
      std::uint64_t first_value = 0;
      std::uint64_t second_value = 0;
      std::uint64_t result = 0;
    };

    void unlock() {
      state_.modify().locked = false;
      changed_.notify_all();
    }

    typename Memory::Mutex mutex_;
    typename Memory::ConditionVariable changed_;
    typename Memory::template Plain<State> state_;
  };

  static std::size_t nodes_for(std::size_t threads) {
    if (threads == 0) throw std::invalid_argument("an object needs at least one thread");
    return 2 * (threads / 2 + threads % 2) - 1;
  }

  static std::size_t parent_of(std::size_t index) { return (index - 1) / 2; }

  std::size_t threads_;
  Array<Node, Memory> nodes_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_COMBINING_TREE_H_
