// Liveness analysis of the program's own machine code. A register is dead at a point if every path
// from there overwrites it before reading it, so that its value can make no difference. Calls are
// taken to follow the System V convention for x86-64.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_LIVENESS_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_LIVENESS_H_

#include <array>
#include <cstdint>

namespace waitless::internal {

// The registers that keep their values across a call, by their DWARF numbers: rbx, rbp, r12 to r15.
inline constexpr std::array<int, 6> callee_saved = {3, 6, 12, 13, 14, 15};

using RegisterSet = unsigned;  // Bit i stands for callee_saved[i].

// False on other processors, and in a build without the decoder Zydis.
bool can_analyse_liveness();

// Of the function that is making this call, whether it returns or throws. In doubt a register is
// live.
RegisterSet dead_after_call(std::uintptr_t return_address);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_LIVENESS_H_
