// Turns the bare fact of a violation into something that a person can act on.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_EXPLANATION_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_EXPLANATION_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "waitless/proofs/history/internal/model.h"
#include "waitless/proofs/history/report.h"

namespace waitless::internal::history {

struct Fault {
  Part part;
  std::uint32_t operation = 0;  // Its place in the part.
  // What the search left behind. Null if a monitor found the fault.
  std::unique_ptr<Machine> machine = nullptr;
  DeadEnd dead_end = {};
  bool is_first = true;  // False if the budget ran out before the operation was found.
};

std::vector<Span> spans_of(const Log& log, Part part);

// Finds the first return at which the model's monitor, which rejects the part, does so.
Fault bisect(const Log& log, const Model& model, Part part, Budget& budget);

// It takes a bounded number of steps, and says less if they or the budget run out.
std::optional<HistoryViolation> explain(const Log& log, const Model& model, Fault& fault,
                                        Budget& budget);

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_EXPLANATION_H_
