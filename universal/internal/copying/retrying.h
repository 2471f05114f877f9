// The core of LockFreeByCopy: copy, change the copy, and install it or start again.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_RETRYING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_RETRYING_H_

#include <chrono>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <variant>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/advice/max_wait.h"
#include "waitless/universal/internal/advice/turns.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/response.h"
#include "waitless/universal/internal/copying/versions.h"
#include "waitless/universal/internal/threads/call_guard.h"
#include "waitless/universal/options.h"

namespace waitless::internal::copying {

template <Storable T, MemoryPolicy Memory>
class Retrying {
 public:
  using Settings = std::monostate;

  template <Initial<T> Make>
  Retrying(const Make& initial, Options<T>&& options, Settings /*none*/)
      : max_wait_(checked_max_wait(options.max_wait)),
        slots_(heap_, options.max_threads),
        versions_(heap_, initial, std::move(options.clone)) {}

  template <OperationOn<T> Op, AnyType... Given>
  typename Op::Result perform(Nesting& nesting, Given&&... given) {
    using Result = typename Op::Result;
    const Op operation =
        copying_before_effect([&] { return Op(std::in_place, std::forward<Given>(given)...); });
    const CallGuard guard(slots_);
    Slot& slot = guard.slot();
    WaitBudget<Memory> budget(max_wait_);
    slot.turns.modify().before_update(budget);
    for (auto least = Losers<Memory>::first_pause;;) {
      const auto& current = versions_.pin(slot, Intent::update);
      T* state = nullptr;
      const Ending copied =
          attempt([&] { state = &versions_.copy(slot, current, versions_.draft(slot, slots_)); });
      if (copied.error) report(copied, /*took_effect=*/false);
      Response<Result> response;
      if (!response.record_inline(operation, *state, nesting, id()))
        throw OutOfMemory(/*took_effect=*/false);
      if (versions_.install(slot, Store::undisturbed(current))) {
        losers_.tell(slot.turns);
        slot.tallies.updates.add_one();
        return response.take();
      }
      losers_.back_off(budget, least);
    }
  }

  template <std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> look(Look look_at) {
    return versions_.read(slots_, look_at);
  }

  [[nodiscard]] ObjectId id() const { return slots_.id(); }
  [[nodiscard]] const Clone<T>& clone() const { return versions_.clone(); }
  [[nodiscard]] Stats stats() const {
    return versions_.stats(slots_, sizeof(*this) + heap_.bytes());
  }

  void trim() { versions_.trim(slots_); }

 private:
  using Store = Versions<T, std::monostate, Memory>;

  struct Slot : Store::Slot {
    using Store::Slot::Slot;

    alignas(cache_line) Plain<Memory, Turns<Memory>> turns;
  };

  const std::chrono::nanoseconds max_wait_;
  Heap<Memory> heap_;
  SlotTable<Slot, Memory> slots_;
  Store versions_;
  alignas(cache_line) Losers<Memory> losers_;
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_RETRYING_H_
