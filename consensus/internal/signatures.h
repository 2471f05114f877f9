// Cells for multiple assignment: one for each thread, and one for each pair. A thread signs its own
// and some of its pairs' in one step, so a pair's cell ends up naming the later of the two.
// Signatures are thread indices and not proposals, which may be equal.

#ifndef WAITLESS_CONSENSUS_INTERNAL_SIGNATURES_H_
#define WAITLESS_CONSENSUS_INTERNAL_SIGNATURES_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <vector>

#include "waitless/objects/assignment.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/thread.h"

namespace waitless::internal {

template <std::size_t width, MemoryPolicy Memory>
class Signatures {
  using Cells = primitives::Assignment<std::optional<Thread>, width, Memory>;

 public:
  static constexpr Progress progress = Cells::progress;

  explicit Signatures(std::size_t threads)
      : cells_(std::vector<std::optional<Thread>>(threads * (threads + 1) / 2)) {}

  // The rivals are the threads from `first` up to `last`.
  void sign(Thread me, std::size_t first, std::size_t last) {
    typename Cells::Writes writes{{cell(me.index(), me.index()), me}};
    for (std::size_t rival = first; rival < last; ++rival) {
      if (rival != me.index()) writes.emplace_back(cell(me.index(), rival), me);
    }
    cells_.assign(writes);
  }

  [[nodiscard]] bool has_signed(std::size_t thread) const {
    return cells_.read(cell(thread, thread)).has_value();
  }

  // For rivals that have both signed.
  [[nodiscard]] bool came_before(std::size_t one, std::size_t other) const {
    return cells_.read(cell(one, other)) == Thread(other);
  }

 private:
  static std::size_t cell(std::size_t one, std::size_t other) {
    const std::size_t high = std::max(one, other);
    return (high * (high + 1) / 2) + std::min(one, other);
  }

  Cells cells_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_CONSENSUS_INTERNAL_SIGNATURES_H_
