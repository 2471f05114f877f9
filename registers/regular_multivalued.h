// A regular register of M values from M regular Boolean ones (Herlihy, Shavit, Luchangco and Spear,
// The Art of Multiprocessor Programming, 2nd ed., section 4.2.3). The value is the position of the
// lowest bit that is set.
//
//   waitless::RegularMultivaluedRegister<waitless::RangeDomain<8>, Bit> cell(3, 0);
//
// It has one writer, and the readers of the register below. A call is at most M calls. A value
// outside the domain throws std::out_of_range and changes nothing. See register.h.

#ifndef WAITLESS_REGISTERS_REGULAR_MULTIVALUED_H_
#define WAITLESS_REGISTERS_REGULAR_MULTIVALUED_H_

#include <concepts>
#include <cstddef>
#include <utility>

#include "waitless/registers/domain.h"
#include "waitless/registers/register.h"
#include "waitless/registers/storage.h"

namespace waitless {

template <Domain Values, Register Bit>
  requires std::same_as<typename Bit::Value, bool>
class RegularMultivaluedRegister {
 public:
  using Value = typename Values::Value;
  using Memory = typename Bit::Memory;
  static constexpr Progress progress = Bit::progress;

  RegularMultivaluedRegister(std::size_t threads, const Value& initial)
      : bits_(Values::size, std::in_place,
              [&](std::size_t i) { return Bit(threads, i == Values::index_of(initial)); }) {}

  // A bit is cleared only once a higher one is set, so there is always one ahead of the reader.
  Value read(Thread me) {
    std::size_t i = 0;
    while (i + 1 < Values::size && !bits_[i].read(me)) ++i;
    return Values::at(i);
  }

  void write(Thread me, const Value& value) {
    std::size_t i = Values::index_of(value);
    bits_[i].write(me, true);
    while (i-- > 0) bits_[i].write(me, false);
  }

 private:
  Array<Bit, Memory> bits_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_REGULAR_MULTIVALUED_H_
