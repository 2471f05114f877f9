// Termination detection (book 18.6), for threads whose tasks make more tasks. The barrier counts
// the threads that are active, which a thread must be while it has a task or tries to steal one.
// When the count is zero, no task is left.
//
// Every thread starts out active. Figure 18.12 counts them so, and figure 18.13 has each register
// again, so that the count never falls to zero. Starting from zero, as the book's text does, lets a
// thread leave before another has registered.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_TERMINATION_H_
#define WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_TERMINATION_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/stealing/deques.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class TerminationBarrier {
 public:
  explicit TerminationBarrier(std::size_t threads, Fault fault = Fault::none)
      : fault_(fault), active_(fault_.is(Fault::starts_at_zero) ? 0 : threads) {}

  void set_active(bool active) {
    if (active) {
      active_.fetch_add(1);
    } else {
      active_.fetch_sub(1);
    }
  }

  [[nodiscard]] bool terminated() const { return active_.load() == 0; }

  // Figure 18.13. Each thread calls it once, and it returns when every task has ended. `run` may
  // push more tasks on the caller's deque, and must not throw.
  template <Stealable Task, std::invocable<Task> Run>
  void work(Thread me, Deques<Task, Memory>& deques, Run run) {
    if (fault_.is(Fault::counted_twice) || fault_.is(Fault::starts_at_zero)) set_active(true);
    std::optional<Task> task = deques.of(me).pop_bottom();
    while (true) {
      for (; task; task = deques.of(me).pop_bottom()) run(*task);
      set_active(false);
      for (Waiter<Memory> waiter; !(task = steal(deques.victim_of(me))); waiter.pause()) {
        if (terminated()) return;
      }
    }
  }

 private:
  template <Stealable Task>
  std::optional<Task> steal(WorkStealingDeque<Task, Memory>& victim) {
    // Without this look, idle thieves could keep the count above zero for ever.
    if (victim.empty()) return std::nullopt;
    set_active(true);  // First, or the victim could find itself the last to be active.
    std::optional<Task> task = victim.pop_top();
    if (!task) set_active(false);
    return task;
  }

  Injected<Memory> fault_;
  alignas(line<Memory>) typename Memory::template Atomic<std::size_t> active_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_BARRIERS_TERMINATION_H_
