// Decide histories with distinct values in O(n log n) time, as Model::monitor describes. They give
// nothing for other histories. When one holds they build its linearization, which the tests replay.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_MONITORS_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_MONITORS_H_

#include <optional>

#include "waitless/proofs/history/internal/models.h"

namespace waitless::internal::history {

// For a queue that starts empty, if no value is enqueued twice.
std::optional<Finding> monitor_queue(const BuiltIn& model, Part part, Time until);

// For one element that starts outside a set, if at most one call can add it and one remove it.
std::optional<Finding> monitor_element(const BuiltIn& model, Part part, Time until);

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_MONITORS_H_
