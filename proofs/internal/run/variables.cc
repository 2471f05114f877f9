#include "waitless/proofs/internal/run/variables.h"

#include <algorithm>
#include <bit>

namespace waitless::internal {

std::optional<Epoch> Variable::access(Epoch now, const Clock& happened, bool writes) {
  if (written.time > happened[written.lane]) return written;
  if (!writes) {
    read[now.lane] = now.time;
    return std::nullopt;
  }
  if (read.count_within(happened) != Clock::width) {
    std::uint32_t lane = 0;
    while (read[lane] <= happened[lane]) ++lane;
    return Epoch{lane, read[lane]};
  }
  written = now;
  ++version;
  return std::nullopt;
}

void Variables::reset() {
  table_.assign(std::max(least_slots, std::bit_ceil(all_.size() * 2)), no_index);
  all_.clear();
}

std::uint32_t Variables::add(const Variable& variable) {
  all_.push_back(variable);
  const auto count = static_cast<std::uint32_t>(all_.size());
  std::uint32_t unplaced = count - 1;
  if (all_.size() * 2 > table_.size()) {
    table_.assign(table_.size() * 2, no_index);
    unplaced = 0;
  }
  for (; unplaced < count; ++unplaced) table_[slot_for(all_[unplaced].address)] = unplaced;
  return count - 1;
}

}  // namespace waitless::internal
