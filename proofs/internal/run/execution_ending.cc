// How a run ends: its calls are judged, those in progress are drained, and its object is destroyed.

#include <algorithm>
#include <optional>
#include <utility>

#include "waitless/proofs/internal/run/call_order.h"
#include "waitless/proofs/internal/run/execution.h"

namespace waitless::internal {

void Execution::finish() {
  if (definition_.specification) return_to_own_thread();
  if (fault() || plan_.endless) return;
  for (const std::unique_ptr<Lane>& lane : lanes_) {
    if (!lane->in_call || lane->call.steps == 0) continue;
    calls_.push_back(lane->call);
  }
  if (has_stale_step_ && is_about_real_time(definition_.safety))
    CallOrder(machine_.graph(), calls_, /*weak_memory=*/true).mark_missed(calls_);
  if (std::optional<Fault> wrong = judge_.rule(calls_))
    return machine_.fail_harmlessly(std::move(*wrong));
  if (live_ != 0) return;
  destroy_object();
  if (definition_.specification) return_to_own_thread();
  if (!fault()) machine_.find_leaks();
}

void Execution::destroy_object() {
  phase_ = Phase::gone;
  if (instrumentation_) destroy_thread_locals();
  if (fault()) return;
  run_to_end(*lanes_.back(), [this] {
    const auto destroy_locals = [](Lane& lane) {
      while (!lane.locals.empty()) {
        for (const auto& [type, value] : std::exchange(lane.locals, {})) type->destroy(value);
      }
    };
    for (const std::unique_ptr<Lane>& lane : lanes_) destroy_locals(*lane);
    definition_.destroy(object_);
    destroy_locals(*lanes_.back());  // The destructor may have made some.
    if (instrumentation_) instrumentation_->destroy_statics();
  });
}

// Calls in progress may own memory that only their own ending frees, and unwinding them would run
// through noexcept code. So they run on, unwatched. Those that fail or do not end are dropped.
// Instrumented code owns nothing outside the run.
void Execution::drain() {
  if (instrumentation_) {
    machine_.restore_memory();
    instrumentation_->reset();
    phase_ = Phase::gone;
  }
  if (phase_ == Phase::gone || hang_) return;
  draining_ = true;
  const auto forgive_if_harmless = [this] {
    if (fault() && fault()->is_harmless) machine_.forgive();
  };
  forgive_if_harmless();
  const std::size_t longest_turn = std::min<std::size_t>(rules_.step_bound, 1U << 16U) * 2;
  for (std::size_t turn = 8; turn < longest_turn && live_ != 0; turn += turn / 4) {
    for (const std::unique_ptr<Lane>& lane : lanes_) {
      for (std::size_t steps = 0; steps < turn && lane->in_call && !fault(); ++steps) {
        step({lane->index});
        forgive_if_harmless();
      }
    }
  }
  if (live_ == 0 && !fault()) {
    for (std::uint32_t thread = 0; thread < main_lane(); ++thread)
      machine_.synchronize(thread, main_lane());
    destroy_object();
  }
  phase_ = Phase::gone;
  draining_ = false;
}

}  // namespace waitless::internal
