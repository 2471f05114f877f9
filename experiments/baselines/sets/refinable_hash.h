// A chained hash set with a lock for each bucket, so that the locks multiply as it grows (book
// 13.2.3). Deadlock-free. It doubles when it has more keys than buckets.
//
// A slow thread may still take a lock of an outgrown table. The book leaves those locks to the
// garbage collector. Here they stay until the set is destroyed: they are fewer than the ones in
// use.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_REFINABLE_HASH_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_REFINABLE_HASH_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <mutex>
#include <utility>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/hash.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/sets/chain.h"

namespace waitless::baselines {

template <Hashable Key, MemoryPolicy Memory = NativeMemory>
  requires std::totally_ordered<Key>
class RefinableHash {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit RefinableHash(std::size_t /*threads*/, Fault fault = Fault::none)
      : fault_(fault), first_(Memory::simulated ? 1 : 64) {
    first_.fill();
  }

  // If there is no memory to grow, this throws std::bad_alloc with the key inserted.
  bool insert(Thread /*me*/, const Key& key) {
    Held held = acquire(key);
    if (!held.bucket.insert(key)) return false;
    const bool crowded = size_.fetch_add(1, std::memory_order_relaxed) >= held.table.capacity;
    held.lock.unlock();
    if (crowded) resize(held.table);
    return true;
  }

  bool erase(Thread /*me*/, const Key& key) {
    const Held held = acquire(key);
    if (!held.bucket.erase(key)) return false;
    size_.fetch_sub(1, std::memory_order_relaxed);
    return true;
  }

  bool contains(Thread /*me*/, const Key& key) { return acquire(key).bucket.contains(key); }

 private:
  using Lock = TtasLock<Memory>;
  using Locks = Array<Lock, Memory>;
  using Bucket = Chain<Key, Memory>;
  using Buckets = Array<Bucket, Memory>;

  struct Table {
    explicit Table(std::size_t size) : capacity(size) {}
    Table(const Table&) = delete;
    Table& operator=(const Table&) = delete;
    ~Table() {
      destroy<Memory>(locks.read());
      destroy<Memory>(buckets.read());
      destroy<Memory>(successor.read());
    }

    void fill() {
      if (locks.read() == nullptr) locks.write(create<Locks, Memory>(capacity));
      buckets.write(create<Buckets, Memory>(capacity));
    }

    [[nodiscard]] std::size_t index_of(const Key& key) const {
      return hash_of<Memory>(key) & (capacity - 1);
    }

    std::size_t capacity;
    typename Memory::template Plain<Locks*> locks;
    typename Memory::template Plain<Buckets*> buckets;  // Null once it is outgrown.
    typename Memory::template Plain<Table*> successor;
  };

  struct Held {
    std::unique_lock<Lock> lock;
    Table& table;
    Bucket& bucket;
  };

  // Figure 13.9. The acquiring loads pair with the releasing stores in resize().
  Held acquire(const Key& key) {
    Waiter<Memory> waiter;
    while (true) {
      while (resizing_.load(std::memory_order_acquire)) waiter.pause();
      Table& table = *table_.load(std::memory_order_acquire);
      const std::size_t index = table.index_of(key);
      std::unique_lock lock(dereference<Memory>(table.locks.read())[index]);
      if (!resizing_.load(std::memory_order_acquire) &&
          table_.load(std::memory_order_acquire) == &table) {
        return {std::move(lock), table, (*table.buckets.read())[index]};
      }
    }
  }

  // Figure 13.10. The resizer calls no other method, so a flag does for the book's owner.
  [[gnu::noinline]] void resize(Table& old) {
    if (resizing_.exchange(true, std::memory_order_acquire)) return;
    try {
      if (table_.load(std::memory_order_relaxed) == &old) replace(old);
    } catch (...) {
      resizing_.store(false, std::memory_order_release);
      throw;
    }
    resizing_.store(false, std::memory_order_release);
  }

  void replace(Table& old) {
    if (old.successor.read() == nullptr)
      old.successor.write(create<Table, Memory>(2 * old.capacity));
    Table& table = *old.successor.read();
    quiesce(old);
    if (fault_.is(Fault::published_early)) table_.store(&table, std::memory_order_release);
    table.fill();
    for (Bucket& bucket : *old.buckets.read()) {
      bucket.scatter(
          [&](const Key& key) -> Bucket& { return (*table.buckets.read())[table.index_of(key)]; });
    }
    destroy<Memory>(std::exchange(old.buckets.modify(), nullptr));
    table_.store(&table, std::memory_order_release);
  }

  // Figure 13.11 waits until each lock is free. Taking it too means that its next holder sees the
  // flag, with no need for sequential consistency.
  static void quiesce(Table& table) {
    for (Lock& lock : *table.locks.read()) {
      lock.lock();
      lock.unlock();
    }
  }

  Injected<Memory> fault_;
  Table first_;  // Each table owns the next.
  typename Memory::template Atomic<Table*> table_{&first_};
  typename Memory::template Atomic<bool> resizing_{false};
  // Only a hint for when to grow, so it orders nothing.
  alignas(line<Memory>) typename Memory::template Atomic<std::size_t> size_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_REFINABLE_HASH_H_
