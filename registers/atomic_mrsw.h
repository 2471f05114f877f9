// An atomic register for many readers and one writer, from atomic ones for one reader each
// (Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., section
// 4.2.5). Before a reader returns a value, it tells all the other readers.
//
//   waitless::AtomicMrswRegister<waitless::AtomicRegister<waitless::Stamped<int>>> cell(3, 0);
//
// It uses n^2 registers. A read is 2n - 1 calls, and a write n. See register.h.

#ifndef WAITLESS_REGISTERS_ATOMIC_MRSW_H_
#define WAITLESS_REGISTERS_ATOMIC_MRSW_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "waitless/registers/internal/index.h"
#include "waitless/registers/register.h"
#include "waitless/registers/storage.h"

namespace waitless {

template <StampedRegister Below>
class AtomicMrswRegister {
  using Pair = typename Below::Value;

 public:
  using Value = typename Pair::Bare;
  using Memory = typename Below::Memory;
  static constexpr Progress progress = Below::progress;

  AtomicMrswRegister(std::size_t threads, const Value& initial)
      : table_(threads, threads, std::size_t{1}, Pair{0, initial}) {}

  Value read(Thread me) {
    const std::size_t mine = internal::checked_index(me, table_.size());
    Pair latest = table_[0][mine].read(only);
    for (std::size_t i = 1; i < table_.size(); ++i) {
      Pair told = table_[i][mine].read(only);
      if (told.stamp > latest.stamp) latest = std::move(told);
    }
    for (std::size_t i = 0; i < table_.size(); ++i) {
      if (i != mine) table_[mine][i].write(only, latest);
    }
    return latest.value;
  }

  void write(Thread /*me*/, const Value& value) {
    const Pair next{last_stamp_.read() + 1, value};
    for (std::size_t i = 0; i < table_.size(); ++i) table_[i][i].write(only, next);
    last_stamp_.write(next.stamp);
  }

 private:
  static constexpr Thread only{0};

  typename Memory::template Plain<std::uint64_t> last_stamp_;  // The writer's.
  // Reader i writes row i and reads column i. The diagonal is the writer's.
  Array<Array<Below, Memory>, Memory> table_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_ATOMIC_MRSW_H_
