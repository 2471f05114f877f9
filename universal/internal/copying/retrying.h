// The core of LockFreeByCopy: copy, change the copy, and install it or start again.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_RETRYING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_RETRYING_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <variant>

#include "waitless/registers/memory.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/facade.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/copying/versions.h"
#include "waitless/universal/internal/threads/call_guard.h"

namespace waitless::internal::copying {

template <Storable T, MemoryPolicy Memory>
class Retrying {
 public:
  Retrying(T&& initial, std::size_t max_threads)
      : slots_(heap_, max_threads), versions_(heap_, std::move(initial)) {}

  template <AnyType Result, std::invocable Make>
  Result perform(Make make) {
    const auto operation = before_effect(make);
    const CallGuard guard(slots_);
    Slot& slot = guard.slot();
    for (unsigned pauses = min_pauses;; pauses = std::min(2 * pauses, max_pauses)) {
      const auto current = versions_.pin(slot);
      T* state = nullptr;
      const Ending copied =
          attempt([&] { state = &versions_.copy(current, versions_.draft(slot, slots_)); });
      if (copied.error) report(copied, /*took_effect=*/false);
      Response<Result> response;
      if (!response.record(operation, *state)) throw OutOfMemory(/*took_effect=*/false);
      if (versions_.install(slot, current)) return response.take();
      back_off(pauses);
    }
  }

  // Linearization point: the read of the root that gave the pin.
  template <std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> look(Look look_at) {
    const CallGuard guard(slots_);
    return look_at(versions_.state(versions_.pin(guard.slot())));
  }

 private:
  using Store = Versions<T, std::monostate, Memory>;
  using Slot = typename Store::Slot;

  static constexpr unsigned min_pauses = 64;
  static constexpr unsigned max_pauses = 1024;

  // Lets the winner go on while it has the cache lines. It waits for nothing, so it is no step.
  static void back_off(unsigned pauses) {
    if constexpr (!Memory::simulated) {
      for (std::size_t left = pauses + Memory::choose(pauses); left > 0; --left)
        Memory::spin_hint();
    }
  }

  Heap<Memory> heap_;
  SlotTable<Slot, Memory> slots_;
  Store versions_;
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_RETRYING_H_
