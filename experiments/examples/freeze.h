// Freezes one thread in the middle of an update, as a page fault, a debugger or the scheduler
// might, and counts the updates that other threads complete meanwhile.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_FREEZE_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_FREEZE_H_

#include <chrono>
#include <cstddef>

namespace waitless::examples {

struct Freeze {
  std::size_t other_threads;
  std::chrono::milliseconds duration;
};

struct FreezeResult {
  int completed_while_frozen;
  // After the thaw, every update had taken effect exactly once, the frozen one included.
  bool exact;
};

FreezeResult freeze_with_mutex(const Freeze& freeze);
FreezeResult freeze_with_wait_free(const Freeze& freeze);

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_FREEZE_H_
