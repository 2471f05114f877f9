// Sample sort (book 12.9), for many more items than threads. A sorted random sample gives
// splitters, which divide the items into one bucket for each thread, and each thread sorts its own
// bucket. Equal items share a bucket, so many of them leave one thread with most of the work.
//
// Every thread must call sort() with the same items. Comparing, copying or moving one must not
// throw, nor may memory run out, or the other threads wait for ever.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_SORTING_SAMPLE_SORT_H_
#define WAITLESS_EXPERIMENTS_BASELINES_SORTING_SAMPLE_SORT_H_

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <span>
#include <utility>
#include "waitless/experiments/baselines/sorting/bitonic_sort.h"

namespace waitless::baselines {

template <std::totally_ordered Item, MemoryPolicy Memory = NativeMemory>
  requires std::semiregular<Item>
class SampleSort {
 public:
  using Cell = typename Memory::template Plain<Item>;

  explicit SampleSort(std::size_t threads)
      : threads_(threads),
        barrier_(threads),
        sample_sorter_(threads),
        samples_(std::bit_ceil(std::max<std::size_t>(2, threads * samples_each))),
        parts_(threads * threads) {}

  // It sees what any thread wrote before its call, and returns once all the items are in order.
  void sort(Thread me, std::span<Cell> items) {
    barrier_.await(me);
    if (items.empty()) return;
    choose_splitters(me, items);
    fill_buckets(me, items);
    barrier_.await(me);
    sort_bucket(me, items);
    barrier_.await(me);
  }

 private:
  static constexpr std::size_t samples_each = Memory::simulated ? 1 : 64;

  // What one thread has put in one bucket.
  struct alignas(line<Memory>) Part {
    typename Memory::template Plain<Buffer<Item, Memory>> items;
  };

  auto& part(std::size_t thread, std::size_t bucket) {
    return parts_[thread * threads_ + bucket].items;
  }

  [[nodiscard]] std::span<Cell> share_of(Thread me, std::span<Cell> all) const {
    const std::size_t begin = all.size() * me.index() / threads_;
    return all.subspan(begin, all.size() * (me.index() + 1) / threads_ - begin);
  }

  void choose_splitters(Thread me, std::span<Cell> items) {
    const std::span<Cell> samples(samples_.begin(), samples_.size());
    const std::span<Cell> mine = items.size() < threads_ ? items : share_of(me, items);
    for (Cell& sample : share_of(me, samples))
      sample.write(mine[Memory::choose(mine.size())].read());
    sample_sorter_.sort(me, samples);
  }

  // The last bucket whose splitter is not above the item. Bucket 0 needs no splitter.
  [[nodiscard]] std::size_t bucket_of(const Item& item) const {
    std::size_t low = 0;
    for (std::size_t high = threads_; high - low > 1;) {
      const std::size_t middle = (low + high) / 2;
      (item < samples_[samples_.size() * middle / threads_].read() ? high : low) = middle;
    }
    return low;
  }

  void fill_buckets(Thread me, std::span<Cell> items) {
    for (std::size_t bucket = 0; bucket < threads_; ++bucket)
      part(me.index(), bucket).modify().clear();
    for (Cell& cell : share_of(me, items)) {
      const std::size_t bucket = bucket_of(cell.read());
      part(me.index(), bucket).modify().push_back(std::move(cell.modify()));
    }
  }

  void sort_bucket(Thread me, std::span<Cell> items) {
    std::size_t place = 0;
    Buffer<Item, Memory> bucket;
    for (std::size_t thread = 0; thread < threads_; ++thread) {
      for (std::size_t lower = 0; lower < me.index(); ++lower)
        place += part(thread, lower).read().size();
      for (const Item& item : part(thread, me.index()).read()) bucket.push_back(item);
    }
    std::sort(bucket.begin(), bucket.end());
    for (Item& item : bucket) items[place++].write(std::move(item));
  }

  std::size_t threads_;
  SenseReversingBarrier<Memory> barrier_;
  BitonicSort<Item, Memory> sample_sorter_;
  Array<Cell, Memory> samples_;
  Array<Part, Memory> parts_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_SORTING_SAMPLE_SORT_H_
