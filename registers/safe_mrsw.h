// A safe register for many readers and one writer, from safe ones for one reader each (Herlihy,
// Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., section 4.2.1). From
// regular ones it is regular. From atomic ones it is still only regular.
//
//   waitless::SafeMrswRegister<waitless::SafeRegister<waitless::BooleanDomain>> bit(3, false);
//
// A read is one read, and a write n writes. See register.h.

#ifndef WAITLESS_REGISTERS_SAFE_MRSW_H_
#define WAITLESS_REGISTERS_SAFE_MRSW_H_

#include <cstddef>

#include "waitless/registers/internal/index.h"
#include "waitless/registers/register.h"
#include "waitless/registers/storage.h"

namespace waitless {

template <Register Below>
class SafeMrswRegister {
 public:
  using Value = typename Below::Value;
  using Memory = typename Below::Memory;
  static constexpr Progress progress = Below::progress;

  SafeMrswRegister(std::size_t threads, const Value& initial)
      : copies_(threads, std::size_t{1}, initial) {}

  Value read(Thread me) {
    return copies_[internal::checked_index(me, copies_.size())].read(Thread(0));
  }

  void write(Thread /*me*/, const Value& value) {
    for (std::size_t i = 0; i < copies_.size(); ++i) copies_[i].write(Thread(0), value);
  }

 private:
  Array<Below, Memory> copies_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_SAFE_MRSW_H_
