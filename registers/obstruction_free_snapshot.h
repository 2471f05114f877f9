// An array with one cell for each thread to write, which any thread can read whole, as at one
// moment (Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed.,
// section 4.3.1). A scan collects the cells until it sees the same stamps twice.
//
//   waitless::ObstructionFreeSnapshot<int> levels(/*threads=*/3, /*initial=*/0);
//   levels.update(me, 7);
//   std::vector<int> all = levels.scan(me);
//
// An update is two calls of a register. A scan ends if it runs alone, but updates can hold it up
// for ever. Cell<Value, Memory> is an atomic register for many readers; see base.h for the progress
// of the default. An index out of range throws std::out_of_range.

#ifndef WAITLESS_REGISTERS_OBSTRUCTION_FREE_SNAPSHOT_H_
#define WAITLESS_REGISTERS_OBSTRUCTION_FREE_SNAPSHOT_H_

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include "waitless/registers/base.h"
#include "waitless/registers/internal/collect.h"

namespace waitless {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory,
          template <class, class> class Cell = AtomicRegister>
  requires Register<Cell<Stamped<Value>, Memory>>
class ObstructionFreeSnapshot {
  using Entry = Stamped<Value>;

 public:
  static constexpr Progress progress =
      weakest(Progress::obstruction_free, Cell<Entry, Memory>::progress);

  explicit ObstructionFreeSnapshot(std::size_t threads, const Value& initial = Value())
      : table_(threads, threads, Entry{0, initial}) {}

  void update(Thread me, const Value& value) {
    auto& mine = table_[internal::checked_index(me, table_.size())];
    mine.write(me, Entry{mine.read(me).stamp + 1, value});
  }

  std::vector<Value> scan(Thread me) {
    std::vector<Entry> before;
    std::vector<Entry> after = internal::collect(table_, me);
    do {
      before = std::exchange(after, internal::collect(table_, me));
    } while (internal::first_moved(before, after) < after.size());
    // Linearization point: between the last two collects.
    std::vector<Value> values;
    values.reserve(after.size());
    for (Entry& entry : after) values.push_back(std::move(entry.value));
    return values;
  }

 private:
  Array<Cell<Entry, Memory>, Memory> table_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_OBSTRUCTION_FREE_SNAPSHOT_H_
