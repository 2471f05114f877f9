// An atomic register for many readers and writers, from atomic ones with one writer each (Herlihy,
// Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., section 4.2.6). The
// value is the one with the highest stamp, and among those the lowest index.
//
//   waitless::AtomicMrmwRegister<waitless::AtomicRegister<waitless::Stamped<int>>> cell(3, 0);
//
// A read is n reads, and a write n reads and a write. See register.h.

#ifndef WAITLESS_REGISTERS_ATOMIC_MRMW_H_
#define WAITLESS_REGISTERS_ATOMIC_MRMW_H_

#include <cstddef>
#include <utility>

#include "waitless/registers/internal/index.h"
#include "waitless/registers/register.h"
#include "waitless/registers/storage.h"

namespace waitless {

template <StampedRegister Below>
class AtomicMrmwRegister {
  using Pair = typename Below::Value;

 public:
  using Value = typename Pair::Bare;
  using Memory = typename Below::Memory;
  static constexpr Progress progress = Below::progress;

  AtomicMrmwRegister(std::size_t threads, const Value& initial)
      : table_(threads, threads, Pair{0, initial}) {}

  Value read(Thread me) { return latest(me).value; }

  void write(Thread me, const Value& value) {
    const Pair next{latest(me).stamp + 1, value};
    table_[me.index()].write(me, next);
  }

 private:
  Pair latest(Thread me) {
    internal::checked_index(me, table_.size());
    Pair max = table_[0].read(me);
    for (std::size_t i = 1; i < table_.size(); ++i) {
      Pair other = table_[i].read(me);
      if (other.stamp > max.stamp) max = std::move(other);
    }
    return max;
  }

  Array<Below, Memory> table_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_ATOMIC_MRMW_H_
