// A stretch of the log. It points to no other segment, so a thread that holds one pins only that.
//
// One block holds the header, the slots, a verdict for each slot, and an arena for the records.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SEGMENT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SEGMENT_H_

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
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/record.h"
#include "waitless/universal/internal/request.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/ref.h"

namespace waitless::internal {

struct Shape {
  std::uint64_t number = 1;  // Segments are numbered in order.
  std::uint64_t base = 0;    // The position of slot 0: how many updates came before.
  std::uint32_t slots = 0;   // The last can hold only the seal.
  std::chrono::nanoseconds opened{0};
};

template <MemoryPolicy Memory>
using Slot = CasWordConsensus<std::uint32_t, Memory>;

// Cells of an arena that one seat may fill.
struct Allotment {
  std::uint64_t segment = 0;
  std::uint32_t next = 0;
  std::uint32_t end = 0;
};

// What becomes of an update that ran out of memory on some replica.
enum class Verdict : std::uint8_t { stands = 1, annulled = 2 };

// Where segments come from, and where they and their requests go back to.
template <Sequential T, MemoryPolicy Memory>
struct LogStorage {
  explicit LogStorage(Heap<Memory>& heap) : blocks(heap, cache_line), requests(heap) {}

  Recycler<Memory> blocks;
  Pool<Request<T, Memory>, Memory> requests;
};

template <Sequential T, MemoryPolicy Memory>
class Segment {
 public:
  static constexpr std::size_t cell_bytes = record_bytes<Memory, 8>;

  static Ref<Segment> open(LogStorage<T, Memory>& storage, const Shape& shape) {
    std::byte* block = storage.blocks.take(block_bytes(shape.slots));
    return Ref<Segment>::adopt(*::new (block) Segment(storage, shape, block));
  }

  void retain() { references_.fetch_add(1); }

  void release() noexcept {
    if (references_.fetch_sub(1) == 1) dispose();
  }

  [[nodiscard]] const Shape& shape() const { return shape_.read(); }

  [[nodiscard]] Entry at(std::uint32_t offset) const { return Entry(slots_[offset].decision()); }

  [[nodiscard]] Slot<Memory>* slot(std::uint32_t offset) const { return slots_ + offset; }

  // Asks for the lines that a replay will need a few updates after this one.
  void prepare_to_replay(std::uint32_t offset, Entry entry) const {
    constexpr std::uint32_t distance = 8;
    __builtin_prefetch(slot(std::min(offset + distance, shape().slots)));
    if (!entry.is_shorthand())
      __builtin_prefetch(cell(std::min(entry.index() + distance, shape().slots)));
  }

  // The proposer must have passed every earlier slot.
  bool propose(std::uint32_t offset, Entry entry) { return slots_[offset].win(entry.word()); }

  // The first slot from `offset` on that is empty or holds the seal.
  [[nodiscard]] std::uint32_t tail(std::uint32_t offset) const {
    while (at(offset).is_update()) ++offset;
    return offset;
  }

  [[nodiscard]] std::byte* cell(std::uint32_t index) const { return arena_ + (index * cell_bytes); }

  [[nodiscard]] Record<T>& record(Entry entry) const {
    return *object_at<Record<T>>(cell(entry.index()));
  }

  // Makes `allotment` hold at least that many cells of this arena. False if they have run out.
  [[gnu::noinline]] bool allot(Allotment& allotment, std::uint32_t cells) {
    const std::uint32_t capacity = shape().slots;
    const std::uint32_t wanted = std::max(cells, std::min(capacity / 4, max_allotment));
    const std::uint64_t first = allotted_.fetch_add(wanted);
    if (first + cells > capacity) return false;
    const auto next = static_cast<std::uint32_t>(first);
    allotment = {.segment = shape().number, .next = next, .end = std::min(next + wanted, capacity)};
    for (std::byte* line = cell(next); line < cell(allotment.end); line += cache_line)
      prefetch_to_write(line);
    return true;
  }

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
  using VerdictSlot = CasWordConsensus<std::uint8_t, Memory>;
  static_assert(Consensus<Slot<Memory>>);

  static constexpr std::uint32_t max_allotment = 64;

  static std::size_t verdicts_at(std::uint32_t slots) {
    return sizeof(Segment) + round_up(slots * sizeof(Slot<Memory>), cache_line);
  }
  static std::size_t arena_at(std::uint32_t slots) {
    return verdicts_at(slots) + round_up(slots * sizeof(VerdictSlot), cache_line);
  }
  static std::size_t block_bytes(std::uint32_t slots) {
    return arena_at(slots) + (slots * cell_bytes);
  }

  Segment(LogStorage<T, Memory>& storage, const Shape& shape, std::byte* block)
      : shape_(std::in_place, shape),
        slots_(::new(block + sizeof(Segment)) Slot<Memory>[shape.slots]),
        verdicts_(::new(block + verdicts_at(shape.slots)) VerdictSlot[shape.slots]),
        arena_(block + arena_at(shape.slots)),
        storage_(storage) {}

  [[gnu::noinline]] void dispose() noexcept {
    for (std::uint32_t offset = 0;; ++offset) {
      const Entry entry = at(offset);
      if (!entry.is_update()) break;
      if (entry.kind() == Entry::Kind::owning_record) std::destroy_at(&record(entry));
      if (entry.kind() == Entry::Kind::request) storage_.requests[entry.index()].release();
    }
    const std::uint32_t slots = shape().slots;
    std::destroy_n(slots_, slots);
    std::destroy_n(verdicts_, slots);
    Recycler<Memory>& blocks = storage_.blocks;
    blocks.give_back(vacate(this), block_bytes(slots));
  }

  const Plain<Memory, Shape> shape_;
  Slot<Memory>* const slots_;
  VerdictSlot* const verdicts_;
  std::byte* const arena_;
  Atomic<Memory, bool> doubted_{false};

  // Written while the segment is in use, so kept off the line that every call reads.
  alignas(cache_line) Atomic<Memory, std::uint64_t> references_{1};
  Atomic<Memory, std::uint64_t> allotted_{0};
  LogStorage<T, Memory>& storage_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SEGMENT_H_
