// Families of functions for read-modify-write registers (Herlihy, Shavit, Luchangco and Spear, The
// Art of Multiprocessor Programming, 2nd ed., section 5.6). A family is a class, and each instance
// is one function:
//
//   struct Multiply {
//     using Value = unsigned;
//     Value operator()(Value old) const { return old * factor; }
//     Value factor;
//   };
//
// A family that the hardware has also has execute(atomic), which applies the function by that
// instruction and returns the old value. A `name` is for traces.

#ifndef WAITLESS_OBJECTS_RMW_FUNCTIONS_H_
#define WAITLESS_OBJECTS_RMW_FUNCTIONS_H_

#include <concepts>
#include <type_traits>

#include "waitless/registers/memory.h"

namespace waitless {

template <class Function>
concept RmwFunction = std::copyable<typename Function::Value> &&
                      requires(const Function& function, const typename Function::Value& old) {
                        { function(old) } -> std::same_as<typename Function::Value>;
                      };

namespace rmw {

struct TestAndSet {
  using Value = bool;
  static constexpr const char* name = "test_and_set";

  bool operator()(bool /*old*/) const { return true; }

  template <Storable Atomic>
  bool execute(Atomic& word) const {
    return word.exchange(true);
  }
};

template <std::copyable Held>
struct Swap {
  using Value = Held;
  static constexpr const char* name = "swap";

  Value operator()(const Value& /*old*/) const { return value; }

  template <Storable Atomic>
  Value execute(Atomic& word) const {
    return word.exchange(value);
  }

  Value value;
};

// Wraps around, signed or not.
template <std::integral Held>
struct FetchAndAdd {
  using Value = Held;
  static constexpr const char* name = "fetch_and_add";

  Value operator()(Value old) const {
    using Bits = std::make_unsigned_t<Value>;
    return static_cast<Value>(static_cast<Bits>(old) + static_cast<Bits>(amount));
  }

  template <Storable Atomic>
  Value execute(Atomic& word) const {
    return word.fetch_add(amount);
  }

  Value amount;
};

template <std::regular Held>
struct CompareAndSwap {
  using Value = Held;
  static constexpr const char* name = "compare_and_swap";

  Value operator()(const Value& old) const { return old == expected ? desired : old; }

  // The instruction compares bytes, which is == only for these.
  template <Storable Atomic>
    requires std::is_scalar_v<Value> && std::has_unique_object_representations_v<Value>
  Value execute(Atomic& word) const {
    Value old = expected;
    word.compare_exchange_strong(old, desired);
    return old;
  }

  Value expected;
  Value desired;
};

}  // namespace rmw
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_RMW_FUNCTIONS_H_
