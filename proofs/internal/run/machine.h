// The shared memory of one run: performs each access, and finds races and misuse of storage.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_MACHINE_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_MACHINE_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "waitless/proofs/internal/run/arena.h"
#include "waitless/proofs/internal/run/graph.h"
#include "waitless/proofs/internal/run/plan.h"
#include "waitless/proofs/internal/run/seq_cst_order.h"
#include "waitless/proofs/internal/run/shadow.h"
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
    inspect,
    lock,  // Shared if the operand is 1, as is the next.
    try_lock,
    unlock,
    // Joins the variable's waiters. If `weak` it may fail to; otherwise it does so only if the
    // variable may still hold `expected`.
    block,
    wake,      // Blocked while the lane is among them.
    time_out,  // Leaves them. It succeeds if the lane was notified first.
    notify_one,
    notify_all,
  };

  [[nodiscard]] bool may_write() const {
    return kind == Kind::store || kind == Kind::modify || kind == Kind::compare_exchange ||
           kind == Kind::apply || (is_about_blocking() && kind != Kind::wake);
  }
  [[nodiscard]] bool is_about_blocking() const { return kind >= Kind::lock; }
  [[nodiscard]] bool is_atomic_access() const {
    return kind >= Kind::load && kind <= Kind::compare_exchange;
  }

  Kind kind = Kind::nothing;
  Address address = nullptr;
  Action action = {"", Site()};
  std::memory_order order = std::memory_order_seq_cst;
  std::memory_order failure_order = std::memory_order_seq_cst;
  Word operand{};
  Word expected{};
  Combine combine = nullptr;
  bool weak = false;  // It has a spurious move.
  // Where the frames of the code under test begin, if those beyond hold only this request.
  Address caller = nullptr;
  bool is_ghost = false;  // It is the checker's own.
};

struct Reply {
  Word value{};
  bool succeeded = false;
};

struct Alternative {
  Move move;
  // Under weak memory: the step whose store it reads or is placed after, if there is one.
  std::uint32_t source = no_index;
};

class Machine {
 public:
  // If `tests_lock`, the first variable is the data that the lock guards.
  Machine(std::size_t lanes, bool tests_lock)
      : lanes_(lanes), tests_lock_(tests_lock), arena_(lanes) {}

  void reset(const Rules& rules);

  // The plain move comes first, and stale ones from newer to older.
  void list_moves(std::uint32_t lane, const PendingStep& request, bool may_fail,
                  std::vector<Alternative>& out);

  // Fills in what the step did. `number` counts the steps that the graph is to have; the
  // constructor's have no_index.
  Reply perform(const PendingStep& request, std::uint32_t number, Step& step);

  // A step that wrote nothing can be taken back, if that was prepared and nothing has followed it.
  void prepare_undo(std::uint32_t lane, const PendingStep& request);
  [[nodiscard]] bool can_undo(std::uint32_t lane) const {
    return memory_.view(lane).happened[lane] == undo_.thread.view.happened[lane] + 1;
  }
  void undo(std::uint32_t lane);

  // All that one lane has done happens before all that the other will.
  void synchronize(std::uint32_t from, std::uint32_t to);

  void declare(std::uint32_t lane, Address address, Holding holding, const Format& format,
               Word initial);
  void retire(std::uint32_t lane, Address address);
  // Returns the variable's number, or no_index after a fault.
  std::uint32_t touch(std::uint32_t lane, Address address, bool writes, const Action& action);
  std::byte* allocate(std::uint32_t lane, std::size_t bytes, std::size_t alignment, bool in_call,
                      Site site);
  void deallocate(std::uint32_t lane, Address address, std::size_t bytes, Site site);
  void find_leaks();

  // For instrumented code; see machine_instrumented.cc. The stacks are by lane.
  void instrument(std::vector<std::span<const std::byte>> stacks, bool ignores_races);
  [[nodiscard]] bool is_on_stack(std::uint32_t lane, Address address) const;
  Epoch access_bytes(std::uint32_t lane, Address address, std::size_t size, bool writes);
  void trace_bytes(Epoch now, Address address, std::size_t size, bool writes, Site site);
  // Before a step, makes sure that there is a variable. Unless the format `is_bytes`, its value
  // starts as zero and is kept out of memory.
  void expose(Address address, const Format& format);
  // A variable that takes up no memory.
  void add_instrumented(Address address, const Format& format, Word value);
  // After a step: checks it against plain accesses; and puts the value that it left in memory.
  void check_step(std::uint32_t lane, Address address, std::size_t size, bool writes);
  void write_back(Address address);
  // If a racing write has ended the variable of a pending step, starts another.
  void renew(const PendingStep& request);
  // Gives globals the values that they had before the run.
  void restore_memory() { shadow_.reset(); }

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

  [[nodiscard]] const WeakMemory& memory() const { return memory_; }
  [[nodiscard]] const Graph& graph() const { return graph_; }
  Remarks& remarks() { return remarks_; }
  Arena& arena() { return arena_; }
  [[nodiscard]] const Variables& variables() const { return variables_; }

 private:
  struct Undo {
    WeakMemory::ThreadState thread;
    std::uint32_t variable = no_index;
    std::int32_t read = 0;
  };

  Epoch tick(std::uint32_t lane, std::uint32_t location = no_index);
  void reach(Epoch now, Address address, std::uint32_t number, bool writes);
  void fail_unknown(Epoch now, Address address);
  void destroy(Epoch now, std::uint32_t number);
  void check_bytes(Address address, std::size_t size, Shadow::Access access);
  bool check_block(Address address, std::size_t size, const Shadow::Access& access);
  void free_bytes(Epoch now, const Arena::Block& block);
  void end_variables(std::uint64_t word, Shadow::Bytes bytes, Shadow::Cell& cell);
  std::vector<Address> reachable_blocks();
  std::string print_bytes(Address address, std::size_t size);
  void list_sources(std::uint32_t lane, const PendingStep& request, std::uint32_t variable,
                    bool may_fail, std::vector<Alternative>& out);
  bool is_allowed(std::uint32_t lane, std::uint32_t variable, std::uint32_t store, bool reads,
                  bool writes, std::memory_order order);
  void fence(const PendingStep& request, Step& step);
  Reply access(const PendingStep& request, std::uint32_t number, Step& step);
  void note_order(const PendingStep& request, std::uint32_t lane, std::memory_order order);
  Reply use_mutex(const PendingStep& request, std::uint32_t number, Step& step);
  Reply use_waiters(const PendingStep& request, Step& step);
  void notify(const PendingStep& request, Variable& variable, Step& step);
  void trace(const PendingStep& request, Epoch now, const Step& step, const Reply& reply);
  std::string describe(const PendingStep& request, const Format& format, const Step& step,
                       const Reply& reply);
  std::string print_word(std::uint64_t word, bool is_pointer);

  std::size_t lanes_;
  bool tests_lock_;
  Rules rules_;
  Arena arena_;
  Variables variables_;
  Shadow shadow_;
  std::vector<std::span<const std::byte>> stacks_;  // Empty unless the code is instrumented.
  bool ignores_races_ = false;
  WeakMemory memory_;
  Graph graph_{memory_};
  SeqCstOrder seq_cst_order_{graph_};
  Graph::Node node_;  // For the step that is being performed.
  bool has_seq_cst_fence_ = false;
  Undo undo_;
  Remarks remarks_;
  std::optional<Fault> fault_;
  std::vector<Row> rows_;
  std::optional<std::size_t> unsettled_;
  std::vector<std::uint64_t> foreign_pointers_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_MACHINE_H_
