// The members of WaitFree and LockFree, which differ only in whether slow updates are helped.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ENGINE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ENGINE_H_

#include <cstdint>
#include <exception>
#include <optional>
#include <type_traits>
#include <utility>

#include "waitless/objects/internal/parts.h"
#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/by_value.h"
#include "waitless/universal/internal/append.h"
#include "waitless/universal/internal/auditor.h"
#include "waitless/universal/internal/calls/contract.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/invoke.h"
#include "waitless/universal/internal/calls/operation.h"
#include "waitless/universal/internal/follower.h"
#include "waitless/universal/internal/keeper.h"
#include "waitless/universal/internal/record.h"
#include "waitless/universal/internal/replayer.h"
#include "waitless/universal/internal/shared.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/visit.h"
#include "waitless/universal/options.h"
#include "waitless/universal/stats.h"

namespace waitless::internal {

// A small temporary goes to the slow path by value, so that it can stay in registers on the fast
// one.
template <AnyType Given>
using Handed =
    std::conditional_t<std::is_class_v<Given> && std::is_trivially_copy_constructible_v<Given> &&
                           std::is_trivially_copyable_v<Given> && sizeof(std::decay_t<Given>) <= 16,
                       Given, Given&&>;

template <Sequential T, MemoryPolicy Memory>
class Engine {
 public:
  using Wrapped = T;

  Engine(T&& initial, Options<T>&& options, Helping helping, const Tuning& tuning)
      : shared_(std::move(initial), std::move(options), helping, tuning) {}

  // Calls function(T&, args...) atomically, and returns its result by value.
  template <AnyType Function, AnyType... Args>
  [[gnu::always_inline]] auto update(Function&& function, Args&&... args) {
    if constexpr (accepts_update<T, Function, Args...>()) {
      using Op = Operation<Kept<Function>, Kept<Args>...>;
      using Result = ResultOf<Returned<T, Kept<Function>, Kept<Args>...>>;
      constexpr bool fits = FitsRecord<Op, T, Memory>;
      std::optional<std::conditional_t<fits, Op, Boxed<Op, Memory>>> operation;
      copying_before_effect([&] {
        if constexpr (fits) {
          operation.emplace(std::in_place, std::forward<Function>(function),
                            std::forward<Args>(args)...);
        } else {
          operation.emplace(shared_.heap, std::forward<Function>(function),
                            std::forward<Args>(args)...);
        }
      });
      return perform<Result>(operation);
    } else {
      return Refused();
    }
  }

  // Calls function(const T&, args...) once, on this thread, and returns its result by value.
  template <AnyType Function, AnyType... Args>
  [[gnu::always_inline]] auto read(Function&& function, Args&&... args) const {
    if constexpr (accepts_read<T, Function, Args...>()) {
      {
        const ExpressVisit visit(shared_);
        if (Seat<T, Memory>* seat = visit.seat(&Seat<T, Memory>::reads)) [[likely]] {
          seat->reads.add_one();
          return call_read(seat->state(), std::forward<Function>(function),
                           std::forward<Args>(args)...);
        }
      }
      return read_in_full<Function, Args...>(std::forward<Function>(function),
                                             std::forward<Args>(args)...);
    } else {
      return Refused();
    }
  }

  // A copy of the object, as a read would see it.
  [[nodiscard]] T snapshot() const {
    return look([](const T& state) { return copying_before_effect([&] { return T(state); }); });
  }

  [[nodiscard]] Stats stats() const {
    Stats stats{.replicas = shared_.states.alive(),
                .copies = shared_.states.copies(),
                .bytes = sizeof(*this) + shared_.heap.bytes()};
    for (std::uint32_t index = 0; index < shared_.seats.size(); ++index) {
      const Seat<T, Memory>& seat = shared_.seats[index];
      const std::uint64_t updates = seat.updates.value();
      stats.operations += seat.reads.value() + updates;
      stats.updates += updates;
      stats.helped += seat.helps.value();
    }
    return stats;
  }

 private:
  template <AnyType Result, OperationOn<T> Op>
  [[gnu::always_inline]] Result perform(std::optional<Op>& operation) {
    if constexpr (std::is_void_v<Result>) {
      perform(operation, Discard{});
    } else {
      std::optional<Result> result;
      perform(operation,
              [&]<AnyType Raw>(Raw&& raw) { result.emplace(unwrapped(std::forward<Raw>(raw))); });
      return std::move(*result);
    }
  }

  template <OperationOn<T> Op, Storable Receiver>
  [[gnu::always_inline]] void perform(std::optional<Op>& operation, Receiver receive) {
    bool has_lost = false;
    {
      const ExpressVisit visit(shared_);
      if (Seat<T, Memory>* seat = visit.seat(&Seat<T, Memory>::updates)) [[likely]] {
        if (const Op* stored = Append<T, Op, Memory>::try_once(shared_, *seat, operation, has_lost))
            [[likely]] {
          const Ending outcome =
              Replayer(shared_, *seat).run_own([&](T& state) { stored->run(state, receive); });
          seat->updates.add_one();
          Keeper(shared_, *seat).review();
          if (outcome.error) std::rethrow_exception(outcome.error);
          return;
        }
      }
    }
    perform_in_full(operation, receive, has_lost);
  }

  template <OperationOn<T> Op, Storable Receiver>
  [[gnu::noinline]] void perform_in_full(std::optional<Op>& operation, Receiver receive,
                                         bool has_lost) {
    Visit visit(shared_);
    Seat<T, Memory>& seat = visit.seat();
    const bool audited = shared_.comparison.enabled();
    if (audited) Auditor(shared_, seat).audit();
    const Op& stored = Append<T, Op, Memory>::run(shared_, seat, operation, has_lost);
    const Ending outcome =
        Replayer(shared_, seat).run_own([&](T& state) { stored.run(state, receive); });
    visit.count(seat.updates);
    if (audited) {
      Auditor(shared_, seat).audit_own_update();
    } else {
      Keeper(shared_, seat).review();
    }
    if (outcome.error) std::rethrow_exception(outcome.error);
  }

  template <AnyType Function, AnyType... Args>
  [[gnu::always_inline]] static auto call_read(const T& state, Function&& function,
                                               Args&&... args) {
    return invoke_then(
        []<AnyType Raw>(Raw&& raw) -> ResultOf<Raw> { return unwrapped(std::forward<Raw>(raw)); },
        unwrapped(std::forward<Function>(function)), state, unwrapped(std::forward<Args>(args))...);
  }

  template <AnyType Function, AnyType... Args>
  [[gnu::noinline]] auto read_in_full(Handed<Function> function, Args&&... args) const {
    return look([&](const T& state) {
      return call_read(state, std::forward<Function>(function), std::forward<Args>(args)...);
    });
  }

  // Linearization point: the last look at an undecided slot, or at the root of a sealed segment.
  template <std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> look(Look look_at) const {
    Visit visit(shared_);
    Seat<T, Memory>& seat = visit.seat();
    const bool moves = shared_.comparison.enabled() || !Follower(shared_, seat).is_current();
    if (moves) catch_up(seat);
    visit.count(seat.reads);
    const ScopeExit afterwards([&] {
      if (moves) Keeper(shared_, seat).review();
    });
    return look_at(seat.state());
  }

  [[gnu::noinline]] void catch_up(Seat<T, Memory>& seat) const {
    if (shared_.comparison.enabled()) Auditor(shared_, seat).audit();
    const Ending outcome = attempt([&] { Follower(shared_, seat).catch_up(); });
    if (outcome.error) report(outcome, /*took_effect=*/false);
  }

  mutable Shared<T, Memory> shared_;  // Reads move replicas too.
};

template <Storable T, MemoryPolicy Memory>
struct EngineChoice : std::type_identity<Unwrappable<T>> {};
template <Storable T, MemoryPolicy Memory>
  requires Sequential<T>
struct EngineChoice<T, Memory> : std::type_identity<Engine<T, Memory>> {};

template <Storable T, MemoryPolicy Memory>
using EngineFor = typename EngineChoice<T, Memory>::type;

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ENGINE_H_
