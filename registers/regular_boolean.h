// A regular Boolean register from a safe one (Herlihy, Shavit, Luchangco and Spear, The Art of
// Multiprocessor Programming, 2nd ed., section 4.2.2). It skips a write that changes nothing, so
// during a write both values are right.
//
//   waitless::RegularBooleanRegister<waitless::SafeRegister<waitless::BooleanDomain>> bit(3,
//   false);
//
// It has one writer, and the readers of the register below. A call is at most one call. See
// register.h.

#ifndef WAITLESS_REGISTERS_REGULAR_BOOLEAN_H_
#define WAITLESS_REGISTERS_REGULAR_BOOLEAN_H_

#include <cstddef>
#include <utility>

#include "waitless/registers/register.h"

namespace waitless {

template <Register Below>
class RegularBooleanRegister {
 public:
  using Value = typename Below::Value;
  using Memory = typename Below::Memory;
  static constexpr Progress progress = Below::progress;

  RegularBooleanRegister(std::size_t threads, const Value& initial)
      : last_(std::in_place, initial), bit_(threads, initial) {}

  Value read(Thread me) { return bit_.read(me); }

  void write(Thread me, const Value& value) {
    if (value == last_.read()) return;
    bit_.write(me, value);
    last_.write(value);
  }

 private:
  typename Memory::template Plain<Value> last_;  // The writer's.
  Below bit_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_REGULAR_BOOLEAN_H_
