// The core of WaitFree, LockFree and WaitFreeRealtime. A call takes a thread slot, brings that
// slot's replica up to date, runs there, and leaves. docs/algorithm.md is the guide to the rest.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ENGINE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ENGINE_H_

#include <concepts>
#include <cstdint>
#include <exception>
#include <optional>
#include <type_traits>
#include <utility>

#include "waitless/objects/internal/parts.h"
#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/argument_weight.h"
#include "waitless/universal/internal/advice/housekeeping.h"
#include "waitless/universal/internal/advice/prefetch.h"
#include "waitless/universal/internal/advice/slot_choice.h"
#include "waitless/universal/internal/call.h"
#include "waitless/universal/internal/calls/facade.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/operation.h"
#include "waitless/universal/internal/log/append.h"
#include "waitless/universal/internal/log/record.h"
#include "waitless/universal/internal/replicas/auditor.h"
#include "waitless/universal/internal/replicas/catch_up.h"
#include "waitless/universal/internal/replicas/checkpointer.h"
#include "waitless/universal/internal/replicas/replayer.h"
#include "waitless/universal/internal/replicas/trim.h"
#include "waitless/universal/internal/shared.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/options.h"
#include "waitless/universal/stats.h"

namespace waitless::internal {

template <Storable T, Helping helping, Reading reading, MemoryPolicy Memory>
class Engine {
 public:
  using Settings = Tuning;

  template <Initial<T> Make>
  Engine(const Make& initial, Options<T>&& options, const Tuning& tuning)
      : shared_(initial, std::move(options), helping, reading, tuning) {}

  // An argument's destructor may call the object, so it runs while that is whole.
  ~Engine() {
    if (shared_.hints.has_opaque_arguments.load(advisory)) attempt([&] { trim(); });
  }

  template <OperationOn<T> Op, AnyType... Given>
  [[gnu::always_inline]] typename Op::Result perform(Nesting& /*nesting*/, Given&&... given) {
    constexpr bool fits = FitsRecord<Op, T, Memory>;
    std::optional<std::conditional_t<fits, Op, Boxed<Op, Memory>>> operation;
    copying_before_effect([&] {
      if constexpr (fits) {
        operation.emplace(std::in_place, std::forward<Given>(given)...);
      } else {
        operation.emplace(shared_.heap, std::forward<Given>(given)...);
      }
    });
    if (Op::is_opaque && !shared_.hints.has_opaque_arguments.load(advisory))
      shared_.hints.has_opaque_arguments.store(true, advisory);
    Answer<typename Op::Result> answer;
    update(operation, answer);
    if constexpr (!std::is_void_v<typename Op::Result>) return std::move(*answer);
  }

  // Linearization point: the last look at an undecided entry, or at the root of a sealed segment.
  template <std::invocable<const T&> Look>
    requires(reading == Reading::private_replica)
  [[gnu::always_inline]] std::invoke_result_t<Look, const T&> look(Look look_at) {
    Call call(shared_);
    const bool has_moved = !enter_quickly(call, Intent::read);
    if (has_moved) enter_and_catch_up(call);
    call.slot().reads.add_one();
    const ScopeExit afterwards([&]() __attribute__((always_inline)) {
      if (has_moved) Checkpointer(call).review();
      Housekeeping<T, Memory>::after_read(call);
    });
    return look_at(call.slot().replica().state());
  }

  template <std::invocable<const T&> Look>
    requires(reading == Reading::checkpoint)
  [[gnu::always_inline]] std::invoke_result_t<Look, const T&> look(Look look_at) {
    shared_.refuse_if_diverged();
    return shared_.root.read(look_at);
  }

  [[nodiscard]] ObjectId id() const { return shared_.slots.id(); }
  [[nodiscard]] const Clone<T>& clone() const { return shared_.clone; }

  void trim() { Trimmer<T, Memory>::run(shared_); }

  [[nodiscard]] Stats stats() const {
    Stats stats{.operations = shared_.root.reads(),
                .replicas = shared_.states.alive(),
                .copies = shared_.states.copies(),
                .bytes = sizeof(*this) + shared_.heap.bytes()};
    for (std::uint32_t index = 0; index < shared_.slots.size(); ++index) {
      const ReplicaSlot<T, Memory>& slot = shared_.slots[index];
      const std::uint64_t updates = slot.updates.value();
      stats.operations += slot.reads.value() + updates;
      stats.updates += updates;
      stats.helped += slot.helps.value();
    }
    return stats;
  }

 private:
  template <OperationOn<T> Op>
  [[gnu::always_inline]] void update(std::optional<Op>& operation,
                                     Answer<typename Op::Result>& answer) {
    Call call(shared_);
    const bool is_current = enter_quickly(call, Intent::update) || enter(call);
    const Op& stored = Append<T, Op, Memory>::run(call, operation, is_current);
    ReplicaSlot<T, Memory>& slot = call.slot();
    const Ending outcome = run_weighed(call, stored, [&]() __attribute__((always_inline)) {
      return Replayer(shared_, slot).run_own([&](T& state) { stored.run(state, id(), &answer); });
    });
    slot.updates.add_one();
    if constexpr (reading == Reading::checkpoint) Checkpointer(call).publish();
    if (shared_.comparison.enabled()) [[unlikely]] {
      Auditor(call).audit_own_update();
    } else if constexpr (reading == Reading::private_replica) {
      Checkpointer(call).review();
    }
    Housekeeping<T, Memory>::after_update(call);
    if (outcome.error) std::rethrow_exception(outcome.error);
  }

  // True if the caller has the slot that it left, and that slot's replica is current.
  [[gnu::always_inline]] static bool enter_quickly(Call<T, Memory>& call, Intent intent) {
    if (!call.guard.try_retake()) [[unlikely]]
      return false;
    const ReplicaSlot<T, Memory>& slot = call.slot();
    if (!slot.has_replica() || slot.hints.is_awaited() || call.shared.comparison.enabled())
        [[unlikely]]
      return false;
    prefetch_proposal(intent, slot);
    return slot.place().next().is_empty();
  }

  // Leaves the caller with some slot. True if its replica is current.
  [[gnu::noinline]] static bool enter(Call<T, Memory>& call) {
    if (!call.shared.comparison.enabled()) [[likely]]
      return CatchUp(call).or_change_slot();
    if (!call.guard.has_slot() || !call.slot().has_replica()) SlotChoice(call).choose();
    Auditor(call).audit();
    return false;
  }

  [[gnu::noinline]] static void enter_and_catch_up(Call<T, Memory>& call) {
    if (enter(call)) return;
    const Ending outcome = attempt([&] { CatchUp(call).to_present(); });
    if (outcome.error) report(outcome, /*took_effect=*/false);
  }

  Shared<T, Memory> shared_;
};

template <Storable T, Helping helping, Reading reading, MemoryPolicy Memory>
using EngineFor = FacadeFor<T, Engine<T, helping, reading, Memory>, Memory>;

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ENGINE_H_
