// Stops a thread inside an operation, wherever the subject runs it.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_FREEZE_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_FREEZE_H_

#include <functional>

#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {

// Makes updates from `stream` until this thread runs one, calls `hold` there, and then finishes the
// call. Returns without `hold` once `give_up` says so: other threads may run them all.
void freeze_in_update(Instance& instance, Thread me, CallStream& stream,
                      const std::function<void()>& hold, const std::function<bool()>& give_up);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_FREEZE_H_
