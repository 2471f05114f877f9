// The ceiling: what a replicated log could do if wait-freedom and bounded memory were free.
//
// The log is a pre-faulted array of 4-byte operations, and one CAS appends to it. Each thread has a
// private replica. Nobody helps, and nothing is reclaimed.

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {
namespace {

using Slot = std::atomic<std::uint32_t>;
constexpr std::uint32_t empty_slot = 0;
constexpr std::size_t most_slots = std::size_t{1} << 27U;

// Faulting the array in takes longer than a run, so runs share it and clear the prefix last used.
std::span<Slot> empty_log(Nanoseconds length) {
  static std::vector<Slot> slots;
  // One append every 2 ns is more than a core's CAS allows; the margin covers a late end of the
  // run.
  const Nanoseconds longest = length + std::chrono::milliseconds(200);
  const std::size_t needed = std::min(most_slots, static_cast<std::size_t>(longest.count() / 2));
  if (slots.size() < needed) {
    slots = std::vector<Slot>();
    slots = std::vector<Slot>(std::min(most_slots, needed + (needed / 8)));
  }
  const auto used =
      std::ranges::partition_point(slots, [](const Slot& s) { return s != empty_slot; });
  std::for_each(slots.begin(), used,
                [](Slot& s) { s.store(empty_slot, std::memory_order_relaxed); });
  return slots;
}

// A slot holds the whole operation and publishes nothing else, so its accesses are relaxed.
class alignas(padding_bytes) PrivateReplica {
 public:
  // The last slot stays empty, which ends every replay without a test of the bounds.
  PrivateReplica(State initial, std::span<Slot> log)
      : state_(std::move(initial)), next_(log.data()), last_(&log.back()) {}

  Value update(Thread /*me*/, Operation operation) {
    for (;;) {
      catch_up();
      if (next_ == last_) [[unlikely]]
        throw std::length_error("the ceiling's log ran out");
      std::uint32_t expected = empty_slot;
      if (next_->compare_exchange_strong(expected, operation.bits(), std::memory_order_relaxed)) {
        ++next_;
        return state_.update(operation);
      }
    }
  }

  Value read(Thread /*me*/, Operation operation) { return catch_up().read(operation); }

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

class Ceiling {
 public:
  explicit Ceiling(const Setup& setup)
      : initial_(&setup.workload.initial),
        log_(empty_log(setup.length)),
        replicas_(setup.threads) {}

  void attach(Thread me) {
    replicas_[me.index()] = std::make_unique<PrivateReplica>(*initial_, log_);
  }
  PrivateReplica& caller(Thread me) { return *replicas_[me.index()]; }
  Value digest() { return replicas_.front()->catch_up().digest(); }

 private:
  const State* initial_;
  std::span<Slot> log_;
  std::vector<std::unique_ptr<PrivateReplica>> replicas_;
};

// Only updates take a slot.
std::uint64_t calls_that_fit(const Cell& cell) {
  return static_cast<std::uint64_t>(0.9 * most_slots * 100 / std::max(cell.update_percent, 0.01));
}

}  // namespace

Subject ceiling_subject() {
  return {.name = "ceiling",
          .family = "reference",
          .make = make<Ceiling>,
          .usual = true,
          .max_calls = calls_that_fit,
          .on_heap = false};
}

}  // namespace waitless::internal::bench
