// The striped cuckoo hash set (book 13.4.2 and 13.4.3). Deadlock-free. The table has two rows, and
// a key is in one of two small probe sets, one in each row. An insertion that takes a probe set
// above its threshold moves older keys to their other sets, one at a time, or else doubles the
// table.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_CUCKOO_HASH_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_CUCKOO_HASH_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <stdexcept>
#include <utility>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/hash.h"
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"

namespace waitless::baselines {

template <Hashable Key, MemoryPolicy Memory = NativeMemory>
class CuckooHash {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit CuckooHash(std::size_t /*threads*/, Fault fault = Fault::none)
      : table_(std::in_place, create<Table, Memory>(2 * stripes)), fault_(fault) {}
  CuckooHash(const CuckooHash&) = delete;
  CuckooHash& operator=(const CuckooHash&) = delete;
  ~CuckooHash() { destroy<Memory>(table_.read()); }

  // Figure 13.26. Throws std::length_error if both of the key's probe sets are full although the
  // table is nearly empty, as they are once eight keys have the same hash.
  bool insert(Thread me, const Key& key) {
    Held held = acquire(key);
    if (held.has(key)) return false;
    const std::size_t columns = capacity();
    for (const std::size_t bound : {threshold, probe_size}) {
      for (const std::size_t row : {0U, 1U}) {
        if (held.set(row).size >= bound) continue;
        held.sets[row]->modify().add(key);
        held.release();
        if (bound == threshold) return true;
        if (!relocate(row, column_of(hash_of<Memory>(key), row, columns), columns)) resize(columns);
        return true;
      }
    }
    held.release();
    if (!resize(columns) && acquire(key).is_full_without(key))
      throw std::length_error("too many keys of a cuckoo set have one hash");
    return insert(me, key) || fault_.is(Fault::result_dropped);
  }

  // Figure 13.25.
  bool erase(Thread /*me*/, const Key& key) {
    const Held held = acquire(key);
    return held.sets[0]->modify().remove(key) || held.sets[1]->modify().remove(key);
  }

  bool contains(Thread /*me*/, const Key& key) { return acquire(key).has(key); }

 private:
  static constexpr std::size_t probe_size = Memory::simulated ? 2 : 4;
  static constexpr std::size_t threshold = probe_size / 2;
  static constexpr std::size_t relocation_limit = Memory::simulated ? 2 : 16;
  static constexpr std::size_t stripes = Memory::simulated ? 2 : 64;  // In each row.
  static constexpr std::size_t max_columns_per_key = 8;

  // Oldest first.
  struct ProbeSet {
    [[nodiscard]] std::size_t find(const Key& key) const {
      std::size_t index = 0;
      while (index < size && keys[index] != key) ++index;
      return index;
    }

    [[nodiscard]] bool has(const Key& key) const { return find(key) < size; }

    void add(Key key) { keys[size++] = std::move(key); }

    bool remove(const Key& key) {
      std::size_t index = find(key);
      if (index == size) return false;
      for (; index + 1 < size; ++index) keys[index] = std::move(keys[index + 1]);
      keys[--size] = Key();
      return true;
    }

    std::size_t size = 0;
    std::array<Key, probe_size> keys{};
  };

  using Lock = TtasLock<Memory>;
  using Cell = typename Memory::template Plain<ProbeSet>;
  using Table = Array<Cell, Memory>;  // Column by column.

  struct alignas(line<Memory>) Stripe {
    Lock lock;
  };

  // A key's two probe sets, and their locks.
  struct Held {
    [[nodiscard]] const ProbeSet& set(std::size_t row) const { return sets[row]->read(); }
    [[nodiscard]] bool has(const Key& key) const { return set(0).has(key) || set(1).has(key); }
    [[nodiscard]] bool is_full_without(const Key& key) const {
      return set(0).size == probe_size && set(1).size == probe_size && !has(key);
    }
    void release() {
      for (auto& lock : locks) lock.unlock();
    }

    std::array<std::unique_lock<Lock>, 2> locks;
    std::array<Cell*, 2> sets;
  };

  // The two hash functions are different bits of one hash.
  static std::size_t column_of(std::uint64_t hash, std::size_t row, std::size_t columns) {
    return (row == 0 ? hash : std::rotr(hash, Memory::simulated ? 4 : 32)) & (columns - 1);
  }

  Lock& lock_of(std::size_t row, std::size_t column) {
    return stripes_[row * stripes + column % stripes].lock;
  }

  // These two need any one lock.
  [[nodiscard]] std::size_t capacity() const { return table_.read()->size() / 2; }
  Cell& cell(std::size_t row, std::size_t column) { return (*table_.read())[2 * column + row]; }

  // Figure 13.29. Row 0 comes first, so that no two threads wait for each other.
  Held acquire(const Key& key) {
    const std::uint64_t hash = hash_of<Memory>(key);
    return {{std::unique_lock(lock_of(0, column_of(hash, 0, stripes))),
             std::unique_lock(lock_of(1, column_of(hash, 1, stripes)))},
            {&cell(0, column_of(hash, 0, capacity())), &cell(1, column_of(hash, 1, capacity()))}};
  }

  // Figure 13.27. Returns false if a probe set stays above the threshold in a table of this size.
  bool relocate(std::size_t row, std::size_t column, std::size_t columns) {
    for (std::size_t round = 0; round < relocation_limit; ++round) {
      std::unique_lock look(lock_of(row, column), std::defer_lock);
      if (!fault_.is(Fault::unlocked_read)) look.lock();
      if (capacity() != columns || cell(row, column).read().size <= threshold) return true;
      const Key oldest = cell(row, column).read().keys[0];
      if (look) look.unlock();

      const Held held = acquire(oldest);
      if (capacity() != columns) return true;
      if (!held.set(row).has(oldest)) continue;
      const std::size_t other = 1 - row;
      if (held.set(other).size == probe_size) return false;
      held.sets[other]->modify().add(oldest);
      held.sets[row]->modify().remove(oldest);
      if (held.set(other).size <= threshold) return true;
      row = other;
      column = column_of(hash_of<Memory>(oldest), row, columns);
    }
    return false;
  }

  // Figure 13.30, but with the locks of both rows, since relocate() may hold one of row 1 alone.
  // Returns false if the table is too empty to be worth doubling.
  [[gnu::noinline]] bool resize(std::size_t columns) {
    std::array<std::unique_lock<Lock>, 2 * stripes> locks;
    for (std::size_t index = 0; index < locks.size(); ++index)
      locks[index] = std::unique_lock(stripes_[index].lock);
    if (capacity() != columns) return true;
    std::size_t keys = 0;
    for (const Cell& set : *table_.read()) keys += set.read().size;
    if (columns > keys * max_columns_per_key) return false;

    // Each key keeps its row. So a probe set splits in two, and none can overflow.
    Table* old = std::exchange(table_.modify(), create<Table, Memory>(4 * columns));
    for (std::size_t index = 0; index < old->size(); ++index) {
      const std::size_t row = index % 2;
      ProbeSet& set = (*old)[index].modify();
      for (std::size_t place = 0; place < set.size; ++place) {
        Key& key = set.keys[place];
        cell(row, column_of(hash_of<Memory>(key), row, 2 * columns)).modify().add(std::move(key));
      }
    }
    destroy<Memory>(old);
    return true;
  }

  std::array<Stripe, 2 * stripes> stripes_;
  typename Memory::template Plain<Table*> table_;  // Read under any lock, written under all.
  Injected<Memory> fault_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_CUCKOO_HASH_H_
