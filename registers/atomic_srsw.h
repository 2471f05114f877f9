// An atomic register for one reader and one writer, from a regular one (Herlihy, Shavit, Luchangco
// and Spear, The Art of Multiprocessor Programming, 2nd ed., section 4.2.4). The reader remembers
// the latest stamp that it has seen, and never goes back.
//
//   waitless::AtomicSrswRegister<waitless::RegularRegister<waitless::Stamped<int>>> cell(2, 0);
//
// A call is one call. See register.h.

#ifndef WAITLESS_REGISTERS_ATOMIC_SRSW_H_
#define WAITLESS_REGISTERS_ATOMIC_SRSW_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "waitless/registers/register.h"

namespace waitless {

template <StampedRegister Below>
class AtomicSrswRegister {
  using Pair = typename Below::Value;

 public:
  using Value = typename Pair::Bare;
  using Memory = typename Below::Memory;
  static constexpr Progress progress = Below::progress;

  AtomicSrswRegister(std::size_t /*threads*/, const Value& initial)
      : last_read_(std::in_place, Pair{0, initial}), cell_(1, Pair{0, initial}) {}

  Value read(Thread /*me*/) {
    Pair seen = cell_.read(Thread(0));
    if (seen.stamp > last_read_.read().stamp) last_read_.write(std::move(seen));
    return last_read_.read().value;
  }

  void write(Thread /*me*/, const Value& value) {
    cell_.write(Thread(0), Pair{last_stamp_.read() + 1, value});
    ++last_stamp_.modify();
  }

 private:
  typename Memory::template Plain<std::uint64_t> last_stamp_;  // The writer's.
  typename Memory::template Plain<Pair> last_read_;            // The reader's.
  Below cell_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_ATOMIC_SRSW_H_
