#include "waitless/experiments/lab/internal/freeze.h"

#include <utility>

namespace waitless::internal::bench {
namespace {

// Other threads replay the operation, and must pass straight through it.
constinit thread_local const std::function<void()>* pending_hold = nullptr;

struct Freezable {
  Value update(Operation operation) {
    if (pending_hold != nullptr) (*std::exchange(pending_hold, nullptr))();
    return inner.update(operation);
  }
  [[nodiscard]] Value read(Operation operation) const { return inner.read(operation); }
  [[nodiscard]] Value digest() const { return inner.digest(); }

  State inner;
};

}  // namespace

Workload freezable(const Workload& workload) {
  return {.initial = State(std::in_place, Freezable{workload.initial}),
          .key_range = workload.key_range,
          .alternates = workload.alternates,
          .numbers_updates = workload.numbers_updates};
}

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
