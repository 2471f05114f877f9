// What a workload consists of: the state it starts from, and the calls each thread makes.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOAD_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOAD_H_

#include <concepts>
#include <cstdint>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/random.h"
#include "waitless/experiments/benchmarks/states.h"

namespace waitless::bench {

template <typename F>
concept StateVisitor = std::invocable<F, const Counter&> && std::invocable<F, const KeySet&>;

// The state that subjects copy. It is built once and never changes.
const KeySet& initial_set(Workload workload);

// Calls `visit` with the workload's initial state.
template <StateVisitor F>
auto with_initial_state(Workload workload, F visit) {
  return workload == Workload::counter ? visit(Counter()) : visit(initial_set(workload));
}

// Merges the allocator's free blocks. Otherwise a new copy of a set would be scattered over
// whatever the run before it freed, and its speed would depend on which subject that was.
void defragment_heap();

template <typename C>
concept Caller = requires(C& caller, Operation operation) {
  { caller.update(operation) } -> std::same_as<Result>;
  { caller.read(operation) } -> std::same_as<Result>;
};

// One thread's calls, which are the same for every subject.
class CallStream {
 public:
  CallStream(const Cell& cell, unsigned thread)
      : random_(Random(thread).next()),
        key_range_(2 * keys_of(cell.workload)),
        update_threshold_((std::uint64_t{cell.update_percent} << 31U) / 100) {}

  // Inlined by force, so that the stream stays in registers whatever the size of the subject.
  template <Caller C>
  [[gnu::always_inline]] void call_next(C& caller) {
    // From the top: 31 bits choose update or read, one insert or erase, and 32 the key.
    const std::uint64_t bits = random_.next();
    const Operation operation(Random::scale(bits, key_range_), ((bits >> 32U) & 1U) != 0);
    if (bits >> 33U < update_threshold_) {
      tally_.result_sum += static_cast<std::uint64_t>(caller.update(operation));
      ++tally_.updates;
    } else {
      keep(caller.read(operation));
    }
  }

  [[nodiscard]] Tally tally() const { return tally_; }

 private:
  // Makes the compiler produce `result`, at the cost of no instruction.
  static void keep(Result result) { asm volatile("" : : "r"(result)); }

  Random random_;
  std::uint32_t key_range_;
  std::uint64_t update_threshold_;
  Tally tally_;
};

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOAD_H_
