// A stretch of the log. It points to no other segment, so a thread that holds one pins only that.
//
// One block holds the header, the entries, a verdict for each entry, and an arena for the records.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_LOG_SEGMENT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_LOG_SEGMENT_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>

#include "waitless/consensus/cas_word.h"
#include "waitless/consensus/consensus.h"
#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/prefetch.h"
#include "waitless/universal/internal/log/entry.h"
#include "waitless/universal/internal/log/record.h"
#include "waitless/universal/internal/log/request.h"
#include "waitless/universal/internal/log/retired.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/ref.h"

namespace waitless::internal {

// The part of a segment's shape that the advice chooses. Any size of at least 2 is safe.
struct Sizing {
  std::uint32_t entries = 0;
  std::chrono::nanoseconds opened{0};
};

struct Shape {
  static Shape first(Sizing sizing) { return {.entries = sizing.entries, .opened = sizing.opened}; }

  // The shape of the segment that follows, if this one is sealed after that many updates.
  [[nodiscard]] Shape next(std::uint32_t updates, Sizing sizing) const {
    return {number + 1, base + updates, sizing.entries, sizing.opened};
  }

  std::uint64_t number = 1;            // Segments are numbered in order.
  std::uint64_t base = 0;              // The position of entry 0: how many updates came before.
  std::uint32_t entries = 0;           // The last can hold only the seal.
  std::chrono::nanoseconds opened{0};  // Advice only.
};

template <MemoryPolicy Memory>
using EntryConsensus = CasWordConsensus<std::uint32_t, Memory>;

// Cells of an arena that one thread slot may fill.
struct Allotment {
  std::uint64_t segment = 0;
  std::uint32_t next = 0;
  std::uint32_t end = 0;
};

// What becomes of an update that ran out of memory on some replica.
enum class Verdict : std::uint8_t { stands = 1, annulled = 2 };

template <Wrappable T, MemoryPolicy Memory>
class Segment;

// Where segments come from, and where they and their requests go back to.
template <Wrappable T, MemoryPolicy Memory>
struct LogStorage {
  LogStorage(Heap<Memory>& heap, std::size_t spares, std::uint32_t batch)
      : blocks(heap, cache_line, spares), requests(heap), retired(batch) {}

  Recycler<Memory> blocks;
  Pool<Request<T, Memory>, Memory> requests;
  Retired<Segment<T, Memory>, Memory> retired;
};

template <Wrappable T, MemoryPolicy Memory>
class Segment {
 public:
  static constexpr std::size_t cell_bytes = record_bytes<Memory, 8>;

  static Ref<Segment> open(LogStorage<T, Memory>& storage, const Shape& shape) {
    std::byte* block = storage.blocks.take(block_bytes(shape.entries));
    return Ref<Segment>::adopt(*::new (block) Segment(storage, shape, block));
  }

  // Relaxed: the caller has a reference, or a pin on a replica that has one.
  void retain() { references_.fetch_add(1, std::memory_order_relaxed); }

  void release() noexcept {
    if (references_.fetch_sub(1) == 1) storage_.retired.add(*this);
  }

  // For a segment that nobody holds. Lets go of up to `count` more updates, and if there are none
  // left ends the segment's life and returns true.
  [[gnu::noinline]] bool reclaim(std::uint32_t count) noexcept {
    for (std::uint32_t& offset = reclaimed_.modify(); at(offset).is_update(); ++offset) {
      if (count-- == 0) return false;
      const Entry entry = at(offset);
      if (entry.kind() == Entry::Kind::owning_record) std::destroy_at(&record(entry));
      if (entry.kind() == Entry::Kind::request) storage_.requests[entry.index()].release();
    }
    dispose();
    return true;
  }

  [[nodiscard]] const Shape& shape() const { return shape_.read(); }

  [[nodiscard]] Entry at(std::uint32_t offset) const { return Entry(entries_[offset].decision()); }

  [[nodiscard]] const EntryConsensus<Memory>* consensus_at(std::uint32_t offset) const {
    return entries_ + offset;
  }

  // The proposer must have passed every earlier entry.
  bool propose(std::uint32_t offset, Entry entry) { return entries_[offset].win(entry.word()); }

  // The first entry from `offset` on that is empty or holds the seal.
  [[nodiscard]] std::uint32_t tail(std::uint32_t offset) const {
    while (at(offset).is_update()) ++offset;
    return offset;
  }

  [[nodiscard]] std::byte* cell(std::uint32_t index) const { return arena_ + (index * cell_bytes); }

  [[nodiscard]] Record<T>& record(Entry entry) const {
    return *object_at<Record<T>>(cell(entry.index()));
  }

  // Makes `allotment` hold at least that many cells of this arena. False if they have run out.
  [[gnu::always_inline]] bool reserve(Allotment& allotment, std::uint32_t cells) {
    return (allotment.segment == shape().number && allotment.next + cells <= allotment.end) ||
           allot(allotment, cells);
  }

  // Leaves the arena without room, so that the segment is soon sealed.
  void close_arena(Allotment& allotment) {
    allotment = {};
    allotted_.fetch_add(shape().entries, std::memory_order_relaxed);
  }

  // Advice only: see argument_weight.h.
  Atomic<Memory, std::size_t>& weight() { return weight_; }

  // Whether any update here has run out of memory. Until then, verdicts need not be looked at.
  [[nodiscard]] bool is_doubted() const { return doubted_.load(); }
  void doubt() { doubted_.store(true); }

  [[nodiscard]] bool is_annulled(std::uint32_t offset) const {
    return is_doubted() && Verdict{verdicts_[offset].decision()} == Verdict::annulled;
  }

  Verdict agree(std::uint32_t offset, Verdict proposal) {
    verdicts_[offset].win(static_cast<std::uint8_t>(proposal));
    return Verdict{verdicts_[offset].decision()};
  }

 private:
  using VerdictConsensus = CasWordConsensus<std::uint8_t, Memory>;
  static_assert(Consensus<EntryConsensus<Memory>>);

  static constexpr std::uint32_t max_allotment = 64;

  static std::size_t verdicts_at(std::uint32_t entries) {
    return sizeof(Segment) + round_up(entries * sizeof(EntryConsensus<Memory>), cache_line);
  }
  static std::size_t arena_at(std::uint32_t entries) {
    return verdicts_at(entries) + round_up(entries * sizeof(VerdictConsensus), cache_line);
  }
  static std::size_t block_bytes(std::uint32_t entries) {
    return arena_at(entries) + (entries * cell_bytes);
  }

  Segment(LogStorage<T, Memory>& storage, const Shape& shape, std::byte* block)
      : shape_(std::in_place, shape),
        entries_(::new(block + sizeof(Segment)) EntryConsensus<Memory>[shape.entries]),
        verdicts_(::new(block + verdicts_at(shape.entries)) VerdictConsensus[shape.entries]),
        arena_(block + arena_at(shape.entries)),
        storage_(storage) {}

  [[gnu::noinline]] bool allot(Allotment& allotment, std::uint32_t cells) {
    const std::uint32_t capacity = shape().entries;
    const std::uint32_t wanted = std::max(cells, std::min(capacity / 4, max_allotment));
    const std::uint64_t first = allotted_.fetch_add(wanted, std::memory_order_relaxed);
    if (first + cells > capacity) return false;
    const auto next = static_cast<std::uint32_t>(first);
    allotment = {.segment = shape().number, .next = next, .end = std::min(next + wanted, capacity)};
    prefetch_to_write(cell(next), cell(allotment.end));
    return true;
  }

  void dispose() noexcept {
    const std::uint32_t entries = shape().entries;
    std::destroy_n(entries_, entries);
    std::destroy_n(verdicts_, entries);
    Recycler<Memory>& blocks = storage_.blocks;
    blocks.give_back(vacate(this), block_bytes(entries));
  }

  const Plain<Memory, Shape> shape_;
  EntryConsensus<Memory>* const entries_;
  VerdictConsensus* const verdicts_;
  std::byte* const arena_;
  Atomic<Memory, bool> doubted_{false};

  // Written while the segment is in use, so kept off the line that every call reads.
  alignas(cache_line) Atomic<Memory, std::uint64_t> references_{1};
  Atomic<Memory, std::uint64_t> allotted_{0};  // Relaxed: no cell is allotted twice.
  Atomic<Memory, std::size_t> weight_{0};
  Plain<Memory, std::uint32_t> reclaimed_;
  LogStorage<T, Memory>& storage_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_LOG_SEGMENT_H_
