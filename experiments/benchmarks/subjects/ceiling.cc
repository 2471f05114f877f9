// The ceiling: what a replicated log could do if wait-freedom and bounded memory were free.
//
// The log is a pre-faulted array of 4-byte operations, and one CAS appends to it. Each thread has a
// private replica. Nobody helps, and nothing is reclaimed.

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"
#include "waitless/experiments/benchmarks/targets.h"
#include "waitless/experiments/benchmarks/timed_run.h"

namespace waitless::bench {
namespace {

using Slot = std::atomic<std::uint32_t>;
constexpr std::uint32_t empty_slot = 0;

// One append every 2 ns is more than a core's CAS allows; the margin covers a late end of the run.
constexpr std::size_t slots_per_millisecond = 500'000;
constexpr std::chrono::milliseconds margin(100);

// Faulting the array in takes longer than a run, so runs share it and clear the prefix last used.
std::span<Slot> empty_log(const Timing& timing) {
  static std::vector<Slot> slots;
  const auto milliseconds = (timing.warm_up + timing.window + margin).count();
  const std::size_t needed = static_cast<std::size_t>(milliseconds) * slots_per_millisecond;
  if (slots.size() < needed) {
    slots = std::vector<Slot>(needed);
  }
  const auto used =
      std::ranges::partition_point(slots, [](const Slot& s) { return s != empty_slot; });
  std::for_each(slots.begin(), used,
                [](Slot& s) { s.store(empty_slot, std::memory_order_relaxed); });
  return slots;
}

// A slot holds the whole operation and publishes nothing else, so its accesses are relaxed.
template <SequentialState State>
class alignas(padding_bytes) Replica {
 public:
  // The last slot stays empty, which ends every replay without a test of the bounds.
  Replica(State initial, std::span<Slot> log)
      : state_(std::move(initial)), next_(log.data()), last_(&log.back()) {}

  Result update(Operation operation) {
    for (;;) {
      catch_up();
      if (next_ == last_) [[unlikely]] {
        throw std::length_error("the ceiling's log ran out");
      }
      std::uint32_t expected = empty_slot;
      if (next_->compare_exchange_strong(expected, operation.bits(), std::memory_order_relaxed)) {
        ++next_;
        return state_.update(operation);
      }
    }
  }

  Result read(Operation operation) { return catch_up().read(operation); }

  const State& catch_up() {
    for (std::uint32_t bits = next_->load(std::memory_order_relaxed); bits != empty_slot;
         bits = (++next_)->load(std::memory_order_relaxed)) {
      state_.update(Operation(bits));
    }
    return state_;
  }

 private:
  State state_;
  Slot* next_;
  Slot* last_;
};

template <SequentialState State>
class Ceiling {
 public:
  Ceiling(const State& initial, const Setup& setup)
      : initial_(&initial), log_(empty_log(setup.timing)), replicas_(setup.cell.threads) {}

  void attach(unsigned thread) {
    replicas_[thread] = std::make_unique<Replica<State>>(*initial_, log_);
  }
  Replica<State>& caller(unsigned thread) { return *replicas_[thread]; }
  const State& snapshot() { return replicas_.front()->catch_up(); }

 private:
  const State* initial_;
  std::span<Slot> log_;
  std::vector<std::unique_ptr<Replica<State>>> replicas_;
};

const Registration ideal_log({.name = ceiling_subject, .measure = measure<Ceiling>, .rank = 80});

}  // namespace
}  // namespace waitless::bench
