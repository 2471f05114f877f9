// A read-modify-write register for any family of functions (see rmw_functions.h): apply(f) replaces
// the value v with f(v) and returns v.
//
//   waitless::primitives::FetchAndAdd<int> tickets;
//   int mine = tickets.apply({1});
//   waitless::primitives::CompareAndSwap<int> owner;
//   bool won = owner.apply({.expected = 0, .desired = mine + 1}) == 0;
//
// Under the checker each call is one step. On real threads, for a value of at most one word, it is
// the family's instruction (wait-free) or, where there is none, a compare-and-swap loop (lock-free)
// that may call f several times. A larger value is kept under a mutex. `progress` says which.

#ifndef WAITLESS_OBJECTS_RMW_H_
#define WAITLESS_OBJECTS_RMW_H_

#include <concepts>
#include <type_traits>
#include <utility>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"
#include "waitless/objects/rmw_functions.h"
#include "waitless/registers/internal/fits_atomic.h"

namespace waitless {
namespace sequential {

template <RmwFunction Function>
class Rmw : public internal::Contents<typename Function::Value> {
 public:
  using Value = typename Function::Value;

  explicit Rmw(Value initial = Value()) : Rmw::Contents(std::move(initial)) {}

  Value apply(const Function& function) {
    return std::exchange(this->held_, function(this->held_));
  }
  [[nodiscard]] Value read() const { return this->held_; }
};

using TestAndSet = Rmw<rmw::TestAndSet>;
template <std::copyable Value>
using Swap = Rmw<rmw::Swap<Value>>;
template <std::integral Value>
using FetchAndAdd = Rmw<rmw::FetchAndAdd<Value>>;
template <std::regular Value>
using CompareAndSwap = Rmw<rmw::CompareAndSwap<Value>>;

}  // namespace sequential

namespace primitives {

template <RmwFunction Function, MemoryPolicy Memory = NativeMemory>
class Rmw {
 public:
  using Value = typename Function::Value;

 private:
  using State = sequential::Rmw<Function>;
  using Atomic = typename Memory::template Atomic<Value>;

  static constexpr bool by_instruction = requires(const Function& function, Atomic& word) {
    requires internal::FitsAtomic<Value>;
    function.execute(word);
  };
  static constexpr bool by_loop =
      internal::FitsAtomic<Value> && !by_instruction && !Memory::simulated;
  static constexpr bool in_word = by_instruction || by_loop;

 public:
  static constexpr Progress progress = by_instruction ? Progress::wait_free
                                       : by_loop      ? Progress::lock_free
                                                      : Memory::indivisible_progress;

  explicit Rmw(Value initial = Value())
      : value_(std::conditional_t<in_word, Value, State>(std::move(initial))) {}

  Value apply(const Function& function, Site site = Site::current()) {
    if constexpr (by_instruction) {
      Memory::attribute({name(), site});
      return function.execute(value_);
    } else if constexpr (by_loop) {
      Value old = value_.load();
      while (!value_.compare_exchange_strong(old, function(old))) {
      }
      return old;
    } else {
      return value_.apply({name(), site}, [&](State& state) { return state.apply(function); });
    }
  }

  [[nodiscard]] Value read(Site site = Site::current()) const {
    if constexpr (in_word) {
      Memory::attribute({"read", site});
      return value_.load();
    } else {
      return value_.inspect({"read", site}, &State::read);
    }
  }

 private:
  static constexpr const char* name() {
    if constexpr (requires { Function::name; }) {
      return Function::name;
    } else {
      return "apply";
    }
  }

  std::conditional_t<in_word, Atomic, Primitive<State, Memory>> value_;
};

template <MemoryPolicy Memory = NativeMemory>
using TestAndSet = Rmw<rmw::TestAndSet, Memory>;
template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
using Swap = Rmw<rmw::Swap<Value>, Memory>;
template <std::integral Value, MemoryPolicy Memory = NativeMemory>
using FetchAndAdd = Rmw<rmw::FetchAndAdd<Value>, Memory>;
template <std::regular Value, MemoryPolicy Memory = NativeMemory>
using CompareAndSwap = Rmw<rmw::CompareAndSwap<Value>, Memory>;

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_RMW_H_
