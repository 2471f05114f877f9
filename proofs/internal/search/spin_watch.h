// Notices a thread that has gone round a loop to no effect: it changed nothing, and is back at the
// same step with the same stack, registers and storage. Going round again shows nothing new until a
// variable that it read has changed.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_SPIN_WATCH_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_SPIN_WATCH_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "waitless/proofs/internal/run/execution.h"
#include "waitless/proofs/internal/run/step.h"

namespace waitless::internal {

class SpinWatch {
 public:
  void reset(std::size_t lanes);

  // After each step. Returns the length of the loop that it closed, or 0.
  std::size_t note(Execution& execution, const Step& step);

  // Whether the lane's last `length` steps would all see the same again.
  [[nodiscard]] bool would_repeat(Execution& execution, std::uint32_t lane,
                                  std::size_t length) const;

  // It keeps coming back to a step, although its stack differs each time.
  [[nodiscard]] bool seems_to_wait(std::uint32_t lane) const {
    return windows_[lane].repeats >= 64;
  }

  void forget(std::uint32_t lane);

 private:
  // Hashed only once a step has come round.
  struct State {
    std::optional<std::uint64_t> stack;
    std::optional<std::uint64_t> storage;
  };

  struct Visit {
    Address address;
    std::uint32_t line;
    std::uint32_t variable;
    std::uint64_t value;
    bool twisted;
    State before;
  };

  // The steps since the lane last changed anything.
  struct Window {
    std::vector<Visit> visits;
    State next;
    std::size_t repeats = 0;
  };

  std::vector<Window> windows_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_SPIN_WATCH_H_
