// Finds the words of a suspended thread's stack that hold dead registers (liveness.h). A failed
// round of a retry loop leaves what it read in such registers, and is otherwise back in the same
// state.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_DEAD_REGISTERS_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_DEAD_REGISTERS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "waitless/proofs/internal/run/fiber.h"
#include "waitless/proofs/internal/run/liveness.h"

namespace waitless::internal {

class DeadRegisters {
 public:
  // Indices into fiber.frames(), in ascending order and valid until the next call. If `caller` is
  // not null, the frames beyond it are taken to matter only for the registers that they saved.
  std::span<const std::size_t> of(Fiber& fiber, const std::byte* caller);

 private:
  struct ReturnAddress {
    std::size_t index;
    std::uint64_t value;
  };

  // What holds for every stack with this chain of calls.
  struct Layout {
    std::vector<ReturnAddress> calls;
    std::vector<std::size_t> dead;
  };

  Layout analyse(Fiber& fiber, const std::byte* caller);

  absl::flat_hash_map<std::size_t, std::vector<Layout>> layouts_;  // By the depth of the stack.
  absl::flat_hash_map<std::uintptr_t, RegisterSet> dead_after_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_DEAD_REGISTERS_H_
