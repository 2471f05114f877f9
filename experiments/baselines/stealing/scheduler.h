// Fork-join parallelism by work stealing (book 16.1 and 16.4), apart from the threads that run it.
// ThreadPool adds real ones, and the checker simulated ones.
//
//   long fib(Worker<>& worker, int n) {
//     if (n < 2) return n;
//     long a = 0, b = 0;
//     worker.fork_join([&](auto& w) { a = fib(w, n - 1); }, [&](auto& w) { b = fib(w, n - 2); });
//     return a + b;
//   }
//
// A task lives on the stack of the call that forked it, so a fork allocates only to grow a deque.
// Tasks must wait for each other only by fork_join(), since two may run one after the other.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_SCHEDULER_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_SCHEDULER_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <exception>
#include <stdexcept>
#include "waitless/experiments/baselines/monitors/sleepers.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/stealing/deques.h"

namespace waitless::baselines {

template <BlockingMemoryPolicy Memory>
class Scheduler;

// The thread that runs a task. A task must use only the one that it was given.
template <BlockingMemoryPolicy Memory = NativeMemory>
class Worker {
 public:
  // Runs both, in parallel if another thread is idle. If either throws, this waits for both and
  // throws the same; if both do, what `left` threw.
  template <std::invocable<Worker&> Left, std::invocable<Worker&> Right>
  void fork_join(Left left, Right right) {
    Forked<Right> forked(right);
    mine_.push_bottom(&forked);
    try {
      left(*this);
    } catch (...) {
      join(forked);
      throw;
    }
    join(forked);
    if (forked.error.read()) std::rethrow_exception(forked.error.read());
  }

  // Calls body(index) for each index from `begin` up to `end`, each as a task.
  template <std::invocable<std::size_t> Body>
  void for_each(std::size_t begin, std::size_t end, const Body& body) {
    if (begin >= end) return;
    if (end - begin == 1) return static_cast<void>(body(begin));
    const std::size_t middle = begin + (end - begin) / 2;
    fork_join([&](Worker& worker) { worker.for_each(begin, middle, body); },
              [&](Worker& worker) { worker.for_each(middle, end, body); });
  }

 private:
  friend class Scheduler<Memory>;

  struct Task {
    virtual void run(Worker& worker) noexcept = 0;

    typename Memory::template Plain<std::exception_ptr> error;
    typename Memory::template Atomic<bool> done{false};  // Set only by a thief.

   protected:
    ~Task() = default;
  };

  template <std::invocable<Worker&> Function>
  struct Forked final : Task {
    explicit Forked(Function& own) : function(own) {}

    void run(Worker& worker) noexcept override {
      try {
        function(worker);
      } catch (...) {
        this->error.write(std::current_exception());
      }
    }

    Function& function;
  };

  Worker(Deques<Task*, Memory>& deques, Thread me)
      : deques_(deques), mine_(deques.of(me)), me_(me) {}

  // Every later fork has been joined, and thieves take the oldest first. So the deque has this task
  // at its bottom, or is empty.
  template <std::invocable<Worker&> Function>
  void join(Forked<Function>& task) {
    if (mine_.pop_bottom()) {
      task.run(*this);
    } else {
      steal_until(task.done, true);
    }
  }

  [[gnu::noinline]] void steal_until(const typename Memory::template Atomic<bool>& flag,
                                     bool value) {
    while (true) {
      for (Waiter<Memory> waiter;; waiter.pause()) {  // It yields, as book 16.4.2 asks.
        if (flag.load(std::memory_order_acquire) == value) return;
        if (const auto task = deques_.victim_of(me_).pop_top()) {
          (*task)->run(*this);
          // Pairs with the load above. The task may be gone as soon as this is seen.
          (*task)->done.store(true, std::memory_order_release);
          break;
        }
      }
    }
  }

  Deques<Task*, Memory>& deques_;
  WorkStealingDeque<Task*, Memory>& mine_;
  Thread me_;
};

template <BlockingMemoryPolicy Memory = NativeMemory>
class Scheduler {
 public:
  // The caller of run() is thread 0.
  explicit Scheduler(std::size_t threads) : deques_(threads) {}

  [[nodiscard]] std::size_t threads() const { return deques_.size(); }

  // Returns root(worker). Throws std::logic_error if another run() is under way.
  template <std::invocable<Worker<Memory>&> Root>
  auto run(Root root) {
    if (running_.exchange(true))
      throw std::logic_error("a pool runs one computation at a time; in a task, use fork_join()");
    const Running running{*this};
    sleepers_.wake_all();
    Worker<Memory> worker(deques_, Thread(0));
    return root(worker);
  }

  // What each other thread does until stop(): it steals during a run(), and sleeps between them.
  void serve(Thread me) {
    Worker<Memory> worker(deques_, me);
    while (true) {
      sleepers_.wait_until([this] { return running_.load() || stopped_.load(); });
      if (stopped_.load()) return;
      worker.steal_until(running_, false);
    }
  }

  void stop() {
    stopped_.store(true);
    sleepers_.wake_all();
  }

 private:
  struct Running {
    ~Running() { scheduler.running_.store(false); }

    Scheduler& scheduler;
  };

  Deques<typename Worker<Memory>::Task*, Memory> deques_;
  typename Memory::template Atomic<bool> running_{false};
  typename Memory::template Atomic<bool> stopped_{false};
  Sleepers<Memory> sleepers_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_SCHEDULER_H_
