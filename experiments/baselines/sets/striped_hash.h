// A chained hash set with a fixed number of locks (book 13.2.2). Deadlock-free. It doubles, under
// all the locks, when a stripe has more keys than buckets.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_STRIPED_HASH_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_STRIPED_HASH_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>
#include "waitless/experiments/baselines/hash.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/sets/chain.h"

namespace waitless::baselines {

template <Hashable Key, MemoryPolicy Memory = NativeMemory>
  requires std::totally_ordered<Key>
class StripedHash {
 public:
  static constexpr Progress progress = Progress::deadlock_free;

  explicit StripedHash(std::size_t /*threads*/)
      : table_(std::in_place, create<Table, Memory>(stripes)) {}
  StripedHash(const StripedHash&) = delete;
  StripedHash& operator=(const StripedHash&) = delete;
  ~StripedHash() { destroy<Memory>(table_.read()); }

  bool insert(Thread /*me*/, const Key& key) {
    Stripe& stripe = stripe_of(key);
    std::unique_lock hold(stripe.lock);
    if (!bucket_of(key).insert(key)) return false;
    const std::size_t buckets = table_.read()->size();
    const bool crowded = ++stripe.keys.modify() > buckets / stripes;
    hold.unlock();
    if (crowded) grow_from(buckets);
    return true;
  }

  bool erase(Thread /*me*/, const Key& key) {
    Stripe& stripe = stripe_of(key);
    const std::scoped_lock hold(stripe.lock);
    if (!bucket_of(key).erase(key)) return false;
    --stripe.keys.modify();
    return true;
  }

  bool contains(Thread /*me*/, const Key& key) {
    const std::scoped_lock hold(stripe_of(key).lock);
    return bucket_of(key).contains(key);
  }

 private:
  static constexpr std::size_t stripes = Memory::simulated ? 2 : 64;

  using Bucket = Chain<Key, Memory>;
  using Table = Array<Bucket, Memory>;

  struct alignas(line<Memory>) Stripe {
    TtasLock<Memory> lock;
    typename Memory::template Plain<std::size_t> keys;
  };

  Stripe& stripe_of(const Key& key) { return stripes_[hash_of<Memory>(key) % stripes]; }

  Bucket& bucket_of(const Key& key) {
    Table& table = *table_.read();
    return table[hash_of<Memory>(key) & (table.size() - 1)];
  }

  void grow_from(std::size_t buckets) {
    auto* spare = create<Table, Memory>(2 * buckets);
    for (Stripe& stripe : stripes_) stripe.lock.lock();
    if (table_.read()->size() == buckets) {
      std::swap(table_.modify(), spare);
      for (Bucket& bucket : *spare)
        bucket.scatter([&](const Key& key) -> Bucket& { return bucket_of(key); });
    }
    for (Stripe& stripe : stripes_) stripe.lock.unlock();
    destroy<Memory>(spare);
  }

  std::array<Stripe, stripes> stripes_;
  typename Memory::template Plain<Table*> table_;  // Read under any lock, written under all.
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_STRIPED_HASH_H_
