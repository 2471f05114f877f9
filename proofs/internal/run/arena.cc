#include "waitless/proofs/internal/run/arena.h"

#include <algorithm>
#include <new>

#include "waitless/proofs/internal/mix.h"

namespace waitless::internal {

Arena::Arena(std::size_t lanes) : memory_(lanes * region_bytes), blocks_(lanes) {}

std::byte* Arena::end_of_use(std::size_t lane) const {
  return blocks_[lane].empty() ? region(lane)
                               : blocks_[lane].back().begin + blocks_[lane].back().bytes;
}

void Arena::reset() {
  for (std::size_t lane = 0; lane < blocks_.size(); ++lane) {
    std::fill(region(lane), end_of_use(lane), std::byte{0});
    blocks_[lane].clear();
  }
  numbered_ = 0;
  live_bytes_ = 0;
}

Arena::Block& Arena::allocate(Epoch when, std::size_t bytes, std::size_t alignment, bool in_call) {
  alignment = std::max(alignment, alignof(std::max_align_t));
  // One byte further, so that even an empty block has an address of its own.
  const std::uint64_t aligned =
      (number_of(end_of_use(when.lane)) + alignment) / alignment * alignment;
  const std::size_t offset = aligned - number_of(region(when.lane));
  if (bytes >= region_bytes || offset + bytes >= region_bytes) throw std::bad_alloc();
  live_bytes_ += bytes;
  return blocks_[when.lane].emplace_back(Block{.begin = region(when.lane) + offset,
                                               .bytes = bytes,
                                               .number = in_call ? ++numbered_ : 0,
                                               .allocated = when});
}

void Arena::free(Block& block, Epoch when) {
  block.alive = false;
  block.freed = when;
  live_bytes_ -= block.bytes;
  std::fill_n(block.begin, block.bytes, poison);
}

Arena::Block* Arena::find(std::uint64_t address) {
  const std::uint64_t lane = (address - number_of(memory_.begin())) / region_bytes;
  if (lane >= blocks_.size()) return nullptr;
  std::vector<Block>& blocks = blocks_[lane];
  const auto after = std::ranges::upper_bound(
      blocks, address, {}, [](const Block& block) { return number_of(block.begin); });
  if (after == blocks.begin()) return nullptr;
  Block& block = *std::prev(after);
  return address - number_of(block.begin) < std::max<std::size_t>(block.bytes, 1) ? &block
                                                                                  : nullptr;
}

}  // namespace waitless::internal
