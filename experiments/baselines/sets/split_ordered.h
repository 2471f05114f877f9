// The split-ordered hash set of Shalev and Shavit (book 13.3). Lock-free. All keys are in one list,
// sorted by their reversed hashes, and a bucket is a shortcut into it. So growing moves no key.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SETS_SPLIT_ORDERED_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SETS_SPLIT_ORDERED_H_

#include <array>
#include <atomic>
#include <bit>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include "waitless/experiments/baselines/hash.h"
#include "waitless/experiments/baselines/sets/lock_free_list.h"

namespace waitless::baselines {

constexpr std::uint64_t reverse_bits(std::uint64_t bits) {
  bits = ((bits >> 1U) & 0x5555555555555555U) | ((bits & 0x5555555555555555U) << 1U);
  bits = ((bits >> 2U) & 0x3333333333333333U) | ((bits & 0x3333333333333333U) << 2U);
  bits = ((bits >> 4U) & 0x0F0F0F0F0F0F0F0FU) | ((bits & 0x0F0F0F0F0F0F0F0FU) << 4U);
  return __builtin_bswap64(bits);
}

template <Hashable Key, template <class> class Policy = Epochs, MemoryPolicy Memory = NativeMemory>
  requires std::totally_ordered<Key> && Reclaimer<Policy<Memory>, Memory>
class SplitOrdered {
 public:
  static constexpr Progress progress = Progress::lock_free;

  explicit SplitOrdered(std::size_t threads) : list_(threads) {}
  SplitOrdered(const SplitOrdered&) = delete;
  SplitOrdered& operator=(const SplitOrdered&) = delete;
  ~SplitOrdered() {
    for (auto& segment : segments_) destroy<Memory>(segment.load());
  }

  bool insert(Thread me, const Key& key) {
    const std::uint64_t hash = hash_of<Memory>(key);
    std::size_t buckets = buckets_.load(std::memory_order_relaxed);
    if (!list_.insert_after(start_of(me, hash & (buckets - 1)), me, rank(hash, key)).second)
      return false;
    const std::ptrdiff_t keys = keys_.fetch_add(1, std::memory_order_relaxed) + 1;
    if (keys > static_cast<std::ptrdiff_t>(buckets) && buckets < max_buckets) {
      buckets_.compare_exchange_strong(buckets, 2 * buckets, std::memory_order_relaxed);
    }
    return true;
  }

  bool erase(Thread me, const Key& key) {
    const std::uint64_t hash = hash_of<Memory>(key);
    if (!list_.erase_after(start_of(me, bucket_of(hash)), me, rank(hash, key))) return false;
    keys_.fetch_sub(1, std::memory_order_relaxed);
    return true;
  }

  bool contains(Thread me, const Key& key) {
    const std::uint64_t hash = hash_of<Memory>(key);
    return list_.contains_after(start_of(me, bucket_of(hash)), me, rank(hash, key));
  }

 private:
  // Keys with the same hash are told apart by the key itself.
  struct Ranked {
    friend auto operator<=>(const Ranked&, const Ranked&) = default;

    std::uint64_t order;  // Even for a bucket's sentinel, odd for a key.
    Key key;
  };

  using List = LockFreeList<Ranked, Policy, Memory>;
  using Link = typename List::Link;
  using Shortcut = typename Memory::template Atomic<Link*>;
  using Segment = Array<Shortcut, Memory>;  // Number n has the 2^n buckets from 2^n on.

  static constexpr std::size_t max_segments = Memory::simulated ? 2 : 32;
  static constexpr std::size_t max_buckets = std::size_t{1} << max_segments;

  static Ranked rank(std::uint64_t hash, const Key& key) { return {reverse_bits(hash) | 1U, key}; }

  std::size_t bucket_of(std::uint64_t hash) {
    return hash & (buckets_.load(std::memory_order_relaxed) - 1);
  }

  Link& start_of(Thread me, std::size_t bucket) {
    if (bucket == 0) return list_.head();
    const std::size_t first = std::bit_floor(bucket);
    Shortcut& shortcut = segment_from(first)[bucket - first];
    Link* link = shortcut.load(std::memory_order_acquire);  // Pairs with the store in split().
    return link != nullptr ? *link : split(me, bucket, shortcut);
  }

  [[gnu::noinline]] Link& split(Thread me, std::size_t bucket, Shortcut& shortcut) {
    Link& parent = start_of(me, bucket - std::bit_floor(bucket));
    Link* link = list_.insert_after(parent, me, {reverse_bits(bucket), Key()}).first;
    shortcut.store(link, std::memory_order_release);
    return *link;
  }

  Segment& segment_from(std::size_t first) {
    auto& slot = segments_[static_cast<std::size_t>(std::countr_zero(first))];
    Segment* segment = slot.load();
    if (segment != nullptr) return *segment;
    auto* fresh = create<Segment, Memory>(first);
    if (slot.compare_exchange_strong(segment, fresh)) return *fresh;
    destroy<Memory>(fresh);
    return *segment;
  }

  List list_;
  // Both counts are hints: a key is found from its bucket in a table of any size.
  alignas(line<Memory>) typename Memory::template Atomic<std::size_t> buckets_{1};
  std::array<typename Memory::template Atomic<Segment*>, max_segments> segments_{};
  alignas(line<Memory>) typename Memory::template Atomic<std::ptrdiff_t> keys_{0};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SETS_SPLIT_ORDERED_H_
