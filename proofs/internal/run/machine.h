// The shared memory of one run: performs each access, and finds races and misuse of storage.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_MACHINE_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_MACHINE_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "waitless/proofs/internal/run/arena.h"
#include "waitless/proofs/internal/run/plan.h"
#include "waitless/proofs/internal/run/step.h"
#include "waitless/proofs/internal/run/trace.h"
#include "waitless/proofs/internal/run/variables.h"
#include "waitless/proofs/internal/run/weak_memory.h"
#include "waitless/proofs/internal/runtime.h"

namespace waitless::internal {

// A step that a thread is about to take.
struct PendingStep {
  enum class Kind : std::uint8_t {
    nothing,
    load,
    store,
    modify,
    compare_exchange,
    fence,
    light_fence,
    heavy_fence,
    choose,
    apply,
    inspect
  };

  [[nodiscard]] bool may_write() const {
    return kind == Kind::store || kind == Kind::modify || kind == Kind::compare_exchange ||
           kind == Kind::apply;
  }

  Kind kind = Kind::nothing;
  Address address = nullptr;
  Action action = {"", Site()};
  std::memory_order order = std::memory_order_seq_cst;
  std::memory_order failure_order = std::memory_order_seq_cst;
  Word operand{};
  Word expected{};
  Combine combine = nullptr;
  bool weak = false;
};

struct Reply {
  Word value{};
  bool succeeded = false;
};

struct Alternative {
  Move move;
  // For a stale load that could as well have run earlier: the step whose store it first misses.
  std::uint32_t missed_step = no_index;
};

class Machine {
 public:
  // If `tests_lock`, the first variable is the data that the lock guards.
  Machine(std::size_t lanes, bool tests_lock)
      : lanes_(lanes), tests_lock_(tests_lock), arena_(lanes) {}

  void reset(const Rules& rules);

  // Adds the twists that the request allows.
  void list_twists(std::uint32_t lane, const PendingStep& request, bool may_fail,
                   std::vector<Alternative>& out) const;

  // Fills in the step's footprint, value and `changed`. `number` counts the run's steps.
  Reply perform(const PendingStep& request, std::uint32_t number, Step& step);

  // Whether someone who knew this much could not have made the last stale load.
  [[nodiscard]] bool last_load_missed(const Clock& known) const;

  void declare(std::uint32_t lane, Address address, Holding holding, const Format& format,
               Word initial);
  void retire(std::uint32_t lane, Address address);
  // Returns the variable's number, or no_index after a fault.
  std::uint32_t touch(std::uint32_t lane, Address address, bool writes, const Action& action);
  std::byte* allocate(std::uint32_t lane, std::size_t bytes, std::size_t alignment, bool in_call,
                      Site site);
  void deallocate(std::uint32_t lane, Address address, std::size_t bytes, Site site);
  void find_leaks();

  // The first fault stands.
  void fail(Fault fault);
  void fail_harmlessly(Fault fault) {
    fault.is_harmless = true;
    fail(std::move(fault));
  }
  void forgive() { fault_.reset(); }
  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }

  // Equal values give equal hashes, unless the type is neither trivially copyable nor Printable.
  [[nodiscard]] std::uint64_t hash_of(std::uint32_t variable) const;
  // As quick as a load: a value that is not just bytes is known by its version.
  [[nodiscard]] std::uint64_t stamp_of(std::uint32_t variable) const;
  [[nodiscard]] std::uint64_t hash_of_variables() const;
  [[nodiscard]] std::uint64_t hash_of_storage() const;

  // Tracing. A row for a plain write gets its value when settle() is next called.
  void add_row(Row row);
  void settle();
  std::vector<Row>& rows() { return rows_; }
  std::string print(const Format& format, Address value);

  WeakMemory& memory() { return memory_; }
  Arena& arena() { return arena_; }
  [[nodiscard]] const Variables& variables() const { return variables_; }

 private:
  std::uint32_t reach(Epoch now, Address address, bool writes);
  void fail_unknown(Epoch now, Address address);
  void destroy(Epoch now, std::uint32_t number);
  Reply load(const PendingStep& request, Variable& variable, Step& step);
  Reply update(const PendingStep& request, Variable& variable, std::uint32_t number, Step& step);
  void trace(const PendingStep& request, Epoch now, const Step& step, const Reply& reply);
  std::string describe(const PendingStep& request, const Format& format, const Step& step,
                       const Reply& reply);
  std::string print_word(std::uint64_t word, bool is_pointer);

  std::size_t lanes_;
  bool tests_lock_;
  Rules rules_;
  Arena arena_;
  Variables variables_;
  WeakMemory memory_;
  std::optional<Fault> fault_;
  std::vector<std::uint32_t> missed_;
  std::vector<Row> rows_;
  std::optional<std::size_t> unsettled_;
  std::vector<std::uint64_t> foreign_pointers_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_MACHINE_H_
