// A Memory policy under which only one thread runs at a time, and a test picks which at every
// atomic access. Runs are sequentially consistent, and repeat exactly.

#ifndef WAITLESS_UNIVERSAL_TESTING_STEPPED_MEMORY_H_
#define WAITLESS_UNIVERSAL_TESTING_STEPPED_MEMORY_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <new>
#include <numeric>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/registers/native_memory.h"

namespace waitless::test {

class Stepper {
 public:
  // Given the thread that ran last and those that have not finished, picks one of the latter.
  using Choose = std::function<std::size_t(std::size_t last, const std::vector<std::size_t>& live)>;

  explicit Stepper(Choose choose) : choose_(std::move(choose)) {}

  void run(std::size_t threads, const std::function<void(std::size_t)>& body) {
    steps_.assign(threads, 0);
    wake_.resize(threads);
    live_.resize(threads);
    std::iota(live_.begin(), live_.end(), 0);
    turn_ = choose_(0, live_);
    std::vector<std::jthread> running;
    running.reserve(threads);
    for (std::size_t me = 0; me < threads; ++me) {
      running.emplace_back([&, me] {
        await_turn(me);
        current() = this;
        body(me);
        std::erase(live_, me);
        if (!live_.empty()) give_turn(choose_(me, live_));
      });
    }
  }

  // A point at which threads may switch. Outside run() it does nothing.
  static void step() {
    Stepper* self = current();
    if (self == nullptr) return;
    const std::size_t me = self->turn_;
    ++self->steps_[me];
    ++self->clock_;
    const std::size_t next = self->choose_(me, self->live_);
    if (next == me) return;
    self->give_turn(next);
    self->await_turn(me);
  }

  // Something that may run out of memory, at the test's whim.
  static void may_run_out() {
    step();
    if (current() != nullptr && current()->runs_out && current()->runs_out())
      throw std::bad_alloc();
  }

  static long clock() { return current() == nullptr ? 0 : current()->clock_; }
  long steps(std::size_t thread) const { return steps_[thread]; }

  std::function<bool()> runs_out;

 private:
  static Stepper*& current() {
    thread_local Stepper* stepper = nullptr;
    return stepper;
  }

  void give_turn(std::size_t next) {
    {
      const std::scoped_lock lock(mutex_);
      turn_ = next;
    }
    wake_[next].notify_one();
  }

  void await_turn(std::size_t me) {
    std::unique_lock lock(mutex_);
    wake_[me].wait(lock, [&] { return turn_ == me; });
  }

  Choose choose_;
  std::mutex mutex_;
  std::deque<std::condition_variable> wake_;
  std::size_t turn_ = 0;
  std::vector<std::size_t> live_;
  std::vector<long> steps_;
  long clock_ = 0;
};

struct SteppedMemory : NativeMemory {
  template <class Value>
  class Atomic {
   public:
    Atomic() = default;
    Atomic(Value value) : value_(value) {}

    Value load(std::memory_order /*order*/ = {}) const {
      Stepper::step();
      return value_;
    }
    void store(Value value, std::memory_order /*order*/ = {}) { exchange(value); }
    Value exchange(Value value, std::memory_order /*order*/ = {}) {
      Stepper::step();
      return std::exchange(value_, value);
    }
    Value fetch_add(Value delta, std::memory_order /*order*/ = {}) {
      Stepper::step();
      return std::exchange(value_, value_ + delta);
    }
    Value fetch_sub(Value delta, std::memory_order /*order*/ = {}) { return fetch_add(0 - delta); }
    bool compare_exchange_strong(Value& expected, Value desired) {
      Stepper::step();
      const bool equal = value_ == expected;
      expected = equal ? std::exchange(value_, desired) : value_;
      return equal;
    }

   private:
    Value value_{};
  };

  static inline long live_bytes = 0;

  static std::byte* allocate(std::size_t bytes, std::size_t alignment) {
    Stepper::may_run_out();
    live_bytes += static_cast<long>(bytes);
    return NativeMemory::allocate(bytes, alignment);
  }
  static void deallocate(std::byte* block, std::size_t bytes, std::size_t alignment) noexcept {
    live_bytes -= static_cast<long>(bytes);
    NativeMemory::deallocate(block, bytes, alignment);
  }

  // What the calling thread has done to wait.
  static inline thread_local long spins = 0;
  static inline thread_local long yields = 0;
  static inline thread_local long clock_readings = 0;

  static void spin_hint() {
    ++spins;
    Stepper::step();
  }
  static void yield() {
    ++yields;
    Stepper::step();
  }

  // A step is a nanosecond.
  static std::chrono::nanoseconds now() {
    ++clock_readings;
    return std::chrono::nanoseconds(Stepper::clock());
  }
};

}  // namespace waitless::test

#endif  // WAITLESS_UNIVERSAL_TESTING_STEPPED_MEMORY_H_
