// The snapshot of obstruction_free_snapshot.h, made wait-free by helping (Afek, Attiya, Dolev,
// Gafni, Merritt and Shavit; Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor
// Programming, 2nd ed., section 4.3.2). Each update leaves a scan beside its value. A thread that
// is seen to move twice took its last scan within the caller's, so the caller may borrow it.
//
//   waitless::WaitFreeSnapshot<int> levels(/*threads=*/3, /*initial=*/0);
//
// A call is O(n^2) calls of a register, whose progress it has: see base.h for the default's.

#ifndef WAITLESS_REGISTERS_WAIT_FREE_SNAPSHOT_H_
#define WAITLESS_REGISTERS_WAIT_FREE_SNAPSHOT_H_

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include "waitless/registers/base.h"
#include "waitless/registers/internal/collect.h"

namespace waitless {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory,
          template <class, class> class Cell = AtomicRegister>
  requires Register<Cell<Stamped<std::pair<Value, std::vector<Value>>>, Memory>>
class WaitFreeSnapshot {
  using Entry = Stamped<std::pair<Value, std::vector<Value>>>;  // A value, and its writer's scan.

 public:
  static constexpr Progress progress = Cell<Entry, Memory>::progress;

  explicit WaitFreeSnapshot(std::size_t threads, const Value& initial = Value())
      : table_(threads, threads, Entry{0, {initial, {}}}) {}

  void update(Thread me, const Value& value) {
    std::vector<Value> seen = scan(me);
    auto& mine = table_[me.index()];
    mine.write(me, Entry{mine.read(me).stamp + 1, {value, std::move(seen)}});
  }

  std::vector<Value> scan(Thread me) {
    std::vector<bool> moved(table_.size());
    std::vector<Entry> after = internal::collect(table_, me);
    while (true) {
      const std::vector<Entry> before = std::exchange(after, internal::collect(table_, me));
      const std::size_t mover = internal::first_moved(before, after);
      if (mover == after.size()) break;
      if (moved[mover]) return after[mover].value.second;
      moved[mover] = true;
    }
    std::vector<Value> values;
    values.reserve(after.size());
    for (Entry& entry : after) values.push_back(std::move(entry.value.first));
    return values;
  }

 private:
  Array<Cell<Entry, Memory>, Memory> table_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_WAIT_FREE_SNAPSHOT_H_
