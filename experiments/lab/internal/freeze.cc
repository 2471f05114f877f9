#include "waitless/experiments/lab/internal/freeze.h"

namespace waitless::internal::bench {

void freeze_in_update(Instance& instance, Thread me, CallStream& stream,
                      const std::function<void()>& hold, const std::function<bool()>& give_up) {
  const Phase always = 0;
  pending_hold = &hold;
  try {
    while (pending_hold != nullptr && !give_up()) instance.run(me, stream, always, 0, 1);
  } catch (...) {
    pending_hold = nullptr;
    throw;
  }
  pending_hold = nullptr;
}

}  // namespace waitless::internal::bench
