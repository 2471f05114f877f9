#include "waitless/experiments/lab/internal/subjects/ceiling.h"

#include <sys/mman.h>

#include <cstring>
#include <stdexcept>

namespace waitless::internal::bench {
namespace {

constexpr std::size_t record_room = std::size_t{1} << 31U;
constexpr std::size_t most_updates = std::size_t{1} << 25U;
constexpr std::size_t block_bytes = std::size_t{1} << 18U;

// Zeroed memory that is reserved once, and faulted in as far as a run asks.
class Reserve {
 public:
  explicit Reserve(std::size_t size)
      : bytes_(static_cast<std::byte*>(mmap(nullptr, size, PROT_READ | PROT_WRITE,
                                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))) {
    if (bytes_ == MAP_FAILED) throw std::runtime_error("there is no memory for the ceiling's log");
    madvise(bytes_, size, MADV_HUGEPAGE);
  }

  std::byte* faulted_in(std::size_t size) {
    if (size > faulted_) std::memset(bytes_ + faulted_, 0, size - faulted_);
    faulted_ = std::max(faulted_, size);
    return bytes_;
  }

 private:
  std::byte* bytes_;
  std::size_t faulted_ = 0;
};

}  // namespace

// A tenth of the room is left for the blocks' unused ends, and for a mix that runs over its share.
std::uint64_t CeilingLog::capacity(std::size_t update_bytes) {
  return std::min(most_updates, record_room / 10 * 9 / (sizeof(Record) + update_bytes));
}

// Offset 0 is not used, since it marks an empty slot.
CeilingLog::CeilingLog(Nanoseconds length, std::size_t update_bytes) : used_(padding_bytes) {
  static Reserve slots(record_room / sizeof(Record) * sizeof(Slot));
  static Reserve records(record_room);
  // No core appends and runs an update in under 4 ns.
  const std::size_t updates =
      std::min(capacity(update_bytes), static_cast<std::size_t>(length.count() / 4));
  slots_ = reinterpret_cast<Slot*>(slots.faulted_in(updates * sizeof(Slot)));
  // A larger record goes with a slower update.
  records_ = records.faulted_in(updates * std::min<std::size_t>(sizeof(Record) + update_bytes, 32));
}

CeilingLog::~CeilingLog() {
  for (Slot* slot = slots_; *slot != empty_slot; ++slot) {
    std::destroy_at(std::launder(reinterpret_cast<Record*>(records_ + *slot)));
    slot->store(empty_slot, std::memory_order_relaxed);  // The threads have ended.
  }
}

std::span<std::byte> CeilingLog::take_block(std::size_t bytes) {
  const std::size_t size = (bytes + block_bytes - 1) / block_bytes * block_bytes;
  const std::size_t start = used_.fetch_add(size);
  if (start + size > record_room) throw std::length_error("the ceiling's log ran out");
  return {records_ + start, size};
}

}  // namespace waitless::internal::bench
