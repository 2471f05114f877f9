// The bounded blocking queue (book 10.3): enqueue() waits while it is full, and dequeue() while it
// is empty. Each end is a monitor of its own, and the two share only the size.
//
// The values lie in a ring where the book has a list, so no call allocates. A dequeuer therefore
// reads the size where figure 10.5 looks for a node.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MONITORS_BOUNDED_QUEUE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MONITORS_BOUNDED_QUEUE_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <utility>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/monitors/monitor.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <std::movable Value, BlockingMemoryPolicy Memory = NativeMemory>
class BoundedQueue {
 public:
  explicit BoundedQueue(std::size_t capacity, Fault fault = Fault::none)
      : slots_(capacity), fault_(fault) {
    if (capacity == 0) throw std::invalid_argument("a queue needs a capacity of at least 1");
  }

  void enqueue(Value value) {
    auto lock = enter<Memory>(tail_.mutex);
    wait_while_size_is(slots_.size(), tail_, lock);
    slot_at(tail_).emplace(std::move(value));
    advance(tail_);
    const bool was_empty = size_.fetch_add(1) == 0;  // Linearization point.
    lock.unlock();
    if (was_empty) wake(head_);
  }

  Value dequeue() {
    auto lock = enter<Memory>(head_.mutex);
    wait_while_size_is(0, head_, lock);
    Value value = std::move(*slot_at(head_));
    slot_at(head_).reset();
    advance(head_);
    const bool was_full = size_.fetch_sub(1) == slots_.size();  // Linearization point.
    lock.unlock();
    if (was_full) wake(tail_);
    return value;
  }

 private:
  struct alignas(line<Memory>) End {
    typename Memory::Mutex mutex;
    typename Memory::ConditionVariable can_go_on;
    typename Memory::template Plain<std::size_t> index;
    // It spares wake() the lock. Either the waiter sees the new size, or the waker sees the waiter.
    typename Memory::template Atomic<std::size_t> waiters{0};
  };

  std::optional<Value>& slot_at(const End& end) { return slots_[end.index.read()].modify(); }

  void advance(End& end) {
    if (++end.index.modify() == slots_.size()) end.index.write(0);
  }

  void wait_while_size_is(std::size_t size, End& end, MonitorLock<Memory>& lock) {
    if (size_.load() != size) return;
    end.waiters.fetch_add(1);
    await<Memory>(lock, end.can_go_on, [&] { return size_.load() != size; });
    end.waiters.fetch_sub(1);
  }

  // The lock keeps this from falling between a waiter's look at the size and its sleep. It must
  // wake them all, since the calls that follow find the queue neither empty nor full, and wake
  // nobody.
  void wake(End& end) {
    if (end.waiters.load() == 0) return;
    const auto lock = enter<Memory>(end.mutex);
    if (fault_.is(Fault::wakes_one)) {
      end.can_go_on.notify_one();
    } else {
      end.can_go_on.notify_all();
    }
  }

  Array<typename Memory::template Plain<std::optional<Value>>, Memory> slots_;
  Injected<Memory> fault_;
  End head_;
  End tail_;
  alignas(line<Memory>) typename Memory::template Atomic<std::size_t> size_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MONITORS_BOUNDED_QUEUE_H_
