// While one lives on a thread, a fatal signal in code under test ends that run, not the process.
// Any other goes to the handler that was there before.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_CRASH_GUARD_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_CRASH_GUARD_H_

#include <csignal>

#include "waitless/proofs/internal/run/mapping.h"

namespace waitless::internal {

class CrashGuard {
 public:
  CrashGuard();
  CrashGuard(const CrashGuard&) = delete;
  CrashGuard& operator=(const CrashGuard&) = delete;
  ~CrashGuard();

 private:
  Mapping handler_stack_;  // The fiber's own may have overflowed.
  stack_t former_stack_{};
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_CRASH_GUARD_H_
