// Notices a thread that has gone round a loop to no effect: it changed nothing, and is back at the
// same step in the same state. Going round again shows nothing new until a variable that it read
// has changed.
//
// The stack, the live registers and Memory's storage are compared each time. The rest of the
// process is compared by a WriteWatch, once for each sequence of steps and values that leads a
// thread there.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_SPIN_WATCH_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_SPIN_WATCH_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "waitless/proofs/internal/run/execution.h"
#include "waitless/proofs/internal/run/step.h"

namespace waitless::internal {

class SpinWatch {
 public:
  // So many returns to a step, with nothing changed in between, look like waiting.
  static constexpr std::size_t patience = 64;

  void reset(std::size_t lanes);

  // Before each step. Returns whether that step alone may turn out to be a loop.
  bool prepare(Execution& execution, std::uint32_t lane);

  // After each step, which is the last of `moves`. Returns the length of the loop that it closed,
  // or 0.
  std::size_t note(Execution& execution, const Step& step, const std::vector<Move>& moves);
  // In place of both, for a step that cannot be part of a loop.
  void skip(Execution& execution, const Step& step);
  void undo(std::uint32_t lane);

  // Whether the lane's last `length` steps would all see the same again.
  [[nodiscard]] bool would_repeat(Execution& execution, std::uint32_t lane,
                                  std::size_t length) const;
  [[nodiscard]] bool was_stale(std::uint32_t lane, std::size_t length) const;

  // How often it has come back to a step since it last changed anything.
  [[nodiscard]] std::size_t repeats(std::uint32_t lane) const { return windows_[lane].repeats; }

  void forget(std::uint32_t lane);

 private:
  // Hashed only at a step that has come round, or at a loop's head.
  struct State {
    std::optional<std::uint64_t> stack;
    std::optional<std::uint64_t> storage;
  };

  struct Visit {
    Address address;
    std::uint64_t place;
    std::uint32_t variable;
    std::uint64_t value;
    Move move;
    State before;
    std::size_t repeats_before;
    std::uint64_t history_before;
  };

  // The steps since the lane last changed anything.
  struct Window {
    std::vector<Visit> visits;
    State next;
    std::size_t repeats = 0;
    std::size_t refusals = 0;   // Loops that did change other memory.
    std::uint64_t history = 0;  // A hash of the lane's steps in this run, less its loops.
  };

  // A place where some run first came round, or closed a loop.
  struct LoopHead {
    std::uint64_t place = 0;
    bool has_closed = false;
  };

  std::vector<LoopHead>::iterator find_head(std::uint64_t place);
  LoopHead& add_head(std::uint64_t place);
  bool leaves_the_rest_alone(Execution& execution, const std::vector<Move>& moves,
                             std::size_t length);

  std::vector<Window> windows_;
  std::vector<LoopHead> loop_heads_;
  absl::flat_hash_map<std::uint64_t, std::optional<bool>> changes_memory_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_SPIN_WATCH_H_
