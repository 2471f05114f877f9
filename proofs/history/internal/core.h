// Finds the few operations that cause a violation.
//
// Deleting operations would not do: with its write deleted, any read is wrong. So an operation is
// excused instead, which lets it take effect or not. It matters if the violation then goes away.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_CORE_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_CORE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "waitless/proofs/internal/linearizer.h"

namespace waitless::internal::history {

inline constexpr std::size_t max_involved = 12;

// Looks only at the operations nearest the dead end, and takes a bounded number of steps. One that
// it had no time to excuse is kept.
std::vector<std::uint32_t> find_core(const std::vector<Span>& spans, StateMachine& machine,
                                     const DeadEnd& dead_end, Budget& budget);

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_CORE_H_
