// Runs a Program through every schedule and every input.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_EXECUTIONS_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_EXECUTIONS_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "waitless/proofs/numbers/internal/watch.h"
#include "waitless/proofs/numbers/program.h"

namespace waitless::internal::numbers {

struct Execution {
  std::vector<std::optional<bool>> inputs;  // None: the thread takes no step.
  std::vector<std::size_t> schedule;        // Every other thread runs to its decision.
};

// Some executions that break agreement or validity, with few threads. None if the program is right,
// or the meter is spent.
std::vector<Execution> find_violations(const Program& program, Meter& meter);

// Takes out of a right program the branches that are never taken, and the steps and objects that it
// can do without. It stays right, also if the meter runs out.
Program simplify(Program program, Meter& meter);

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_EXECUTIONS_H_
