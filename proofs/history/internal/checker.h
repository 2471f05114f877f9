// Splits a history by key, and has a monitor or the linearizer decide each part.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_CHECKER_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_CHECKER_H_

#include <cstdint>
#include <string>

#include "waitless/proofs/history/internal/model.h"
#include "waitless/proofs/history/report.h"

namespace waitless::internal::history {

struct Effort {
  bool explain = true;
  std::uint64_t max_steps = Span::never;  // For each part.
};

HistoryReport check_model(const History& history, const Model& model, Budget& budget,
                          Effort effort);

inline std::string checking_status() { return "searching for a linearization"; }

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_CHECKER_H_
