// The composite lock (book 7.8): a short queue of fixed nodes, and back-off for everyone else.
// Deadlock-free, with timeouts.
//
// Figure 7.27 tries one node only. That node may be released but lie behind an abandoned one, and
// then nobody frees it although the lock is free. So this tries each node in turn.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_COMPOSITE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_COMPOSITE_H_

#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class CompositeLock {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit CompositeLock(Fault fault = Fault::none) : fault_(fault) {}

  void lock() { acquire({}); }
  bool try_lock() { return try_lock_for(Deadline<Memory>::usual); }
  bool try_lock_for(std::chrono::nanoseconds patience) {
    return acquire(Deadline<Memory>(patience));
  }

  // Pairs with the loads of `state`.
  void unlock() { nodes_[holder_.read()].state.store(State::released, std::memory_order_release); }

 protected:
  static constexpr std::size_t size = Memory::simulated ? 2 : 4;
  static constexpr std::size_t nobody = size;
  static constexpr std::uint64_t one_stamp = 8;

  enum class State : std::uint8_t { free, waiting, released, abandoned };

  struct alignas(line<Memory>) Node {
    typename Memory::template Atomic<State> state{State::free};
    typename Memory::template Atomic<std::size_t> before{nobody};  // Once abandoned.
  };

  static std::size_t node_in(std::uint64_t tail) { return tail % one_stamp; }
  static std::uint64_t moved(std::uint64_t tail, std::size_t node) {
    return tail - node_in(tail) + one_stamp + node;
  }

  bool acquire(const Deadline<Memory>& deadline) {
    const std::size_t mine = find_node(deadline);
    if (mine == nobody) return false;
    std::uint64_t tail = tail_.load();
    while (!tail_.compare_exchange_strong(tail, moved(tail, mine))) {
      if (deadline.passed()) {
        nodes_[mine].state.store(State::free);
        return false;
      }
    }
    if (!wait_behind(node_in(tail), mine, deadline)) return false;
    holder_.write(mine);
    return true;
  }

  std::array<Node, size> nodes_;
  // The last node, and a stamp against ABA.
  alignas(line<Memory>) typename Memory::template Atomic<std::uint64_t> tail_{nobody};
  typename Memory::template Plain<std::size_t> holder_;
  Injected<Memory> fault_;

 private:
  std::size_t find_node(const Deadline<Memory>& deadline) {
    const std::size_t first = Memory::choose(size);
    const std::size_t tries = fault_.is(Fault::one_node_only) ? 1 : size;
    Backoff<Memory> backoff;
    Waiter<Memory> waiter;
    while (true) {
      for (std::size_t offset = 0; offset < tries; ++offset) {
        if (take((first + offset) % size)) return (first + offset) % size;
      }
      if (deadline.passed()) return nobody;
      backoff.pause();
      waiter.pause();
    }
  }

  // Takes a node that is free, or one that is finished with and last in the queue.
  bool take(std::size_t index) {
    Node& node = nodes_[index];
    std::uint64_t tail = tail_.load();
    State state = node.state.load();
    if (state == State::free) return node.state.compare_exchange_strong(state, State::waiting);
    if (state == State::waiting || node_in(tail) != index) return false;
    const std::size_t before = state == State::abandoned ? node.before.load() : nobody;
    if (!tail_.compare_exchange_strong(tail, moved(tail, before))) return false;
    node.state.store(State::waiting, std::memory_order_relaxed);  // Shown by the next CAS on tail_.
    return true;
  }

  bool wait_behind(std::size_t before, std::size_t mine, const Deadline<Memory>& deadline) {
    Waiter<Memory> waiter;
    while (before != nobody) {
      Node& node = nodes_[before];
      const State state = node.state.load();
      if (state != State::waiting) {
        before = state == State::released ? nobody : node.before.load();
        node.state.store(State::free, std::memory_order_release);  // Pairs with take().
      } else if (deadline.passed()) {
        nodes_[mine].before.store(before);
        nodes_[mine].state.store(State::abandoned);
        return false;
      } else {
        waiter.pause();
      }
    }
    return true;
  }
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_COMPOSITE_H_
