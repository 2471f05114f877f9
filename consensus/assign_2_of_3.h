// Two-thread consensus from (2, 3)-assignment (Herlihy, Shavit, Luchangco and Spear, The Art of
// Multiprocessor Programming, 2nd ed., theorem 5.5.1). Each thread signs a cell of its own and the
// middle one, where the later signature stays.
//
//   waitless::Assign23Consensus<std::string> name(2);
//
// At most three calls of the primitive, whose progress it has.

#ifndef WAITLESS_CONSENSUS_ASSIGN_2_OF_3_H_
#define WAITLESS_CONSENSUS_ASSIGN_2_OF_3_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <vector>

#include "waitless/consensus/election.h"
#include "waitless/objects/assignment.h"

namespace waitless {
namespace internal {

template <MemoryPolicy Memory>
class Assign23Election {
  using Cells = primitives::Assignment<std::optional<Thread>, 2, Memory>;

 public:
  static constexpr std::size_t max_threads = 2;
  static constexpr Progress progress = Cells::progress;

  explicit Assign23Election(std::size_t /*threads*/)
      : cells_(std::vector<std::optional<Thread>>(3)) {}

  Thread elect(Thread me) {
    const Thread other(1 - me.index());
    cells_.assign({{own(me), me}, {middle, me}});
    if (!cells_.read(own(other))) return me;
    return cells_.read(middle) == other ? me : other;
  }

 private:
  static constexpr std::size_t middle = 1;
  static std::size_t own(Thread thread) { return 2 * thread.index(); }

  Cells cells_;
};

}  // namespace internal

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using Assign23Consensus = ConsensusByElection<Value, internal::Assign23Election<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_ASSIGN_2_OF_3_H_
