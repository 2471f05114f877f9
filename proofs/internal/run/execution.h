// Runs a claim's code one step at a time, in the order that the caller chooses.
//
//   execution.start(plan, rules);
//   while (execution.runnable() != 0) execution.step({first_of(execution.runnable())});
//   execution.finish();
//   if (execution.fault()) ...
//
// The main thread constructs the object and makes the calls before; the others run; the main thread
// makes the calls after, and destroys the object. It must be used on the thread that made it.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_EXECUTION_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_EXECUTION_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "waitless/proofs/internal/definition.h"
#include "waitless/proofs/internal/run/audit.h"
#include "waitless/proofs/internal/run/crash_guard.h"
#include "waitless/proofs/internal/run/dead_registers.h"
#include "waitless/proofs/internal/run/hang_guard.h"
#include "waitless/proofs/internal/run/instrumentation.h"
#include "waitless/proofs/internal/run/judge.h"
#include "waitless/proofs/internal/run/lane.h"
#include "waitless/proofs/internal/run/machine.h"
#include "waitless/proofs/internal/run/plan.h"
#include "waitless/proofs/internal/run/watchdog.h"
#include "waitless/proofs/internal/run/write_watch.h"

namespace waitless::internal {

class Execution {
 public:
  Execution(const Definition& definition, std::size_t threads);
  Execution(const Execution&) = delete;
  Execution& operator=(const Execution&) = delete;
  ~Execution();

  // Ends any earlier run. Throws std::invalid_argument if the object's constructor throws.
  void start(const Plan& plan, const Rules& rules);

  // Empty once the run is over, or has a fault.
  [[nodiscard]] LaneSet runnable() const { return fault() ? 0 : live_ & ~stopped_; }

  // The plain move comes first.
  void list_moves(std::uint32_t lane, std::vector<Alternative>& moves);
  const Step& step(Move move);

  // A step can be taken back if that was prepared, it wrote nothing, and it left its thread in the
  // same state as before. The last is for the caller to know.
  void prepare_undo(std::uint32_t index);
  [[nodiscard]] bool can_undo() const;
  void undo();

  // Makes these moves again in a copy of the process, and tells whether the last `count` steps of
  // the last one's lane change memory other than its stack. Nothing if that cannot be found out.
  std::optional<bool> last_steps_change_memory(const std::vector<Move>& moves, std::size_t count);

  // From now on, a call that outlasts the step bound is a violation even with no claim to progress.
  void expect_cycle() { watchdog_.arm(); }

  // Takes a lane out of the run without ending it.
  void freeze(std::uint32_t lane) { stopped_ |= only(lane); }

  // Judges the calls so far. If all have returned, destroys the object and looks for leaks.
  void finish();

  [[nodiscard]] const std::optional<Fault>& fault() const { return machine_.fault(); }
  [[nodiscard]] bool is_draining() const { return draining_; }
  [[nodiscard]] bool has_crashes() const { return crashed_ != 0; }
  [[nodiscard]] std::uint32_t main_lane() const {
    return static_cast<std::uint32_t>(lanes_.size() - 1);
  }
  [[nodiscard]] const Lane& lane(std::uint32_t index) const { return *lanes_[index]; }
  [[nodiscard]] const std::vector<Call>& calls() const { return calls_; }
  [[nodiscard]] const Call& last_returned() const { return last_returned_; }
  [[nodiscard]] const Definition& definition() const { return definition_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Rules& rules() const { return rules_; }
  Machine& machine() { return machine_; }
  Judge& judge() { return judge_; }
  HangGuard& hang_guard() { return hang_guard_; }
  // Null unless the program has instrumented code.
  Instrumentation* instrumentation() { return instrumentation_.get(); }
  // Before the scheduler calls code of the user's, which may have thread-local variables.
  void return_to_own_thread() {
    if (instrumentation_) instrumentation_->return_to_own_thread();
  }

  // Of the lane's stack, live registers and pending step.
  std::uint64_t hash_of_lane(std::uint32_t index);

  // These need Rules::observes. The first is equal for equal states, wherever they came from; the
  // second only if each thread has also seen the same values.
  std::uint64_t fingerprint();
  [[nodiscard]] std::uint64_t fingerprint_of_views() const;

  // For runtime.cc, which runs on the lanes' stacks.
  static Execution* current() { return current_; }
  Lane& running() { return *running_; }
  void observe(Lane& lane, Address address, Site site, std::uint64_t value) const;
  // That lane joins the run when the present step is over.
  void start_thread(std::uint32_t lane);

 private:
  enum class Phase : std::uint8_t { gone, before, threads, after, ended };

  struct Undo {
    std::uint32_t step = no_index;
    std::size_t spurious_failures = 0;
    Watchdog watchdog;
  };

  static inline constinit thread_local Execution* current_ = nullptr;

  void run_to_end(Lane& lane, const std::function<void()>& body);
  void resume(Lane& lane);
  void enter(Lane& lane);
  void instrument();
  void assign_started_threads();
  void destroy_thread_locals();
  void watch_last_steps(WriteWatch::Bytes request);
  void audit(const Lane& lane, Epoch when);
  void run_to_first_step(Lane& lane);
  void assign(Lane& lane, const Plan::Calls& calls);
  void start_call(Lane& lane);
  void make_call(Lane& lane);
  void begin_call(Lane& lane);
  void perform(Lane& lane);
  void end_call(Lane& lane);
  void advance_phase();
  void destroy_object();
  void drain();

  const Definition& definition_;
  CrashGuard guard_;
  HangGuard hang_guard_;
  std::vector<std::unique_ptr<Lane>> lanes_;
  Machine machine_;
  std::unique_ptr<Instrumentation> instrumentation_;
  Watchdog watchdog_;
  Judge judge_;
  Audit audit_;
  DeadRegisters dead_registers_;
  WriteWatch write_watch_;
  Plan watched_plan_;          // The one that its child knows.
  std::optional<Fault> hang_;  // It may have left a real lock held, so there are no more runs.

  Plan plan_;
  Rules rules_;
  Phase phase_ = Phase::gone;
  bool draining_ = false;
  bool has_stale_step_ = false;
  bool has_failed_allocation_ = false;
  Undo undo_;
  std::byte* object_ = nullptr;
  LaneSet live_ = 0;
  LaneSet stopped_ = 0;
  LaneSet crashed_ = 0;
  LaneSet started_ = 0;
  std::uint32_t steps_ = 0;
  Step step_;
  Lane* running_ = nullptr;
  std::vector<Call> calls_;
  Call last_returned_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_EXECUTION_H_
