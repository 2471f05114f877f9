// The safe, regular and atomic registers that the constructions start from (see register.h).
//
//   waitless::SafeRegister<waitless::BooleanDomain, Memory> bit(1, false);
//
// A read that overlaps a write may return any value of its domain from a safe register, and the old
// or the new one from a regular register. Under the checker it does, in every way, and two writes
// that overlap throw std::logic_error. On real threads all three are atomic.
//
// Any number of threads may read. Under the checker they are wait-free. On real threads that holds
// for values of at most one word, and larger ones are kept under a mutex; `progress` says which.

#ifndef WAITLESS_REGISTERS_BASE_H_
#define WAITLESS_REGISTERS_BASE_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "waitless/registers/domain.h"
#include "waitless/registers/internal/fits_atomic.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/register.h"

namespace waitless {

template <std::copyable Held, MemoryPolicy Policy = NativeMemory>
class AtomicRegister {
  static constexpr bool in_word = internal::FitsAtomic<Held>;

 public:
  using Value = Held;
  using Memory = Policy;
  static constexpr Progress progress = in_word ? Progress::wait_free : Memory::indivisible_progress;

  AtomicRegister(std::size_t /*threads*/, Value initial) : value_(std::move(initial)) {}

  [[nodiscard]] Value read(Thread /*me*/, Site site = Site::current()) const {
    if constexpr (in_word) {
      Memory::attribute({"read", site});
      return value_.load();
    } else {
      return value_.inspect({"read", site}, [](const Value& held) { return held; });
    }
  }

  void write(Thread /*me*/, const Value& value, Site site = Site::current()) {
    if constexpr (in_word) {
      Memory::attribute({"write", site});
      value_.store(value);
    } else {
      value_.apply({"write", site}, [](Value& held, const Value& next) { held = next; }, value);
    }
  }

 private:
  std::conditional_t<in_word, typename Memory::template Atomic<Value>,
                     typename Memory::template Indivisible<Value>>
      value_;
};

namespace internal {

// A register whose write is two steps, so that a read can fall between them. One step is enough
// for a read: whatever it could return by overlapping several writes, it can by overlapping one.
template <std::copyable Held, MemoryPolicy Policy>
class SlowRegister {
 public:
  using Value = Held;
  using Memory = Policy;
  static constexpr Progress progress = Memory::indivisible_progress;

  SlowRegister(std::size_t /*threads*/, Value initial)
      : state_(State(std::move(initial), std::nullopt)) {}

  void write(Thread /*me*/, const Value& value, Site site = Site::current()) {
    const auto begin = [](State& state, const Value& next) {
      return !std::exchange(state.second, next);
    };
    if (!state_.apply({"begin_write", site}, begin, value)) {
      throw std::logic_error("waitless: two writes overlap on a register that is for one writer");
    }
    state_.apply({"end_write", site},
                 [](State& state) { state = {state.second.value_or(state.first), std::nullopt}; });
  }

 protected:
  using State = std::pair<Value, std::optional<Value>>;  // The value, and the one being written.

  [[nodiscard]] State look(Site site) const {
    return state_.inspect({"read", site}, [](const State& state) { return state; });
  }

 private:
  typename Memory::template Indivisible<State> state_;
};

template <std::copyable Value, MemoryPolicy Memory>
class SimulatedRegular : public SlowRegister<Value, Memory> {
 public:
  using SlowRegister<Value, Memory>::SlowRegister;

  [[nodiscard]] Value read(Thread /*me*/, Site site = Site::current()) const {
    const auto [old, coming] = this->look(site);
    return coming && Memory::choose(2, site) == 1 ? *coming : old;
  }
};

template <Domain Values, MemoryPolicy Memory>
class SimulatedSafe : public SlowRegister<typename Values::Value, Memory> {
 public:
  using SlowRegister<typename Values::Value, Memory>::SlowRegister;

  [[nodiscard]] typename Values::Value read(Thread /*me*/, Site site = Site::current()) const {
    const auto [old, coming] = this->look(site);
    return coming ? Values::at(Memory::choose(Values::size, site)) : old;
  }
};

}  // namespace internal

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
using RegularRegister =
    std::conditional_t<Memory::simulated, internal::SimulatedRegular<Value, Memory>,
                       AtomicRegister<Value, Memory>>;

template <Domain Values, MemoryPolicy Memory = NativeMemory>
using SafeRegister = std::conditional_t<Memory::simulated, internal::SimulatedSafe<Values, Memory>,
                                        AtomicRegister<typename Values::Value, Memory>>;

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_BASE_H_
