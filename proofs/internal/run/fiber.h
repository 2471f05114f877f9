// The stack of a simulated thread. It uses Boost.Context's lowest layer, which gives the exact
// extent of a suspended thread's state, and lets a broken run be dropped without unwinding it.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_FIBER_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_FIBER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include "waitless/proofs/internal/run/mapping.h"

namespace waitless::internal {

// AddressSanitizer forbids some of a frame's words to everyone else.
[[gnu::no_sanitize_address]] inline std::uint64_t read_word(std::span<const std::uint64_t> stack,
                                                            std::size_t index) {
  return *(stack.data() + index);
}

class Fiber {
 public:
  Fiber();
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;
  ~Fiber();

  // Forgets whatever was running. `body` must not throw, and must outlive the run.
  void start(const std::function<void()>& body);

  // Runs until the body suspends, ends or crashes.
  void resume();

  // From inside the body.
  void suspend();

  [[nodiscard]] bool is_finished() const { return finished_; }
  [[nodiscard]] int fatal_signal() const { return signal_; }

  // Zeroes what lies beyond the frames, so that the next ones hold no traces of the past.
  void scrub();

  [[nodiscard]] std::span<const std::byte> stack() const { return {stack_.begin(), stack_.end()}; }

  // The words of a suspended body's frames, among which its registers are saved.
  [[nodiscard]] std::span<const std::uint64_t> frames() const;

  // Of those words, less the ones at the `ignored` indices, which ascend.
  [[nodiscard]] std::uint64_t hash(std::span<const std::size_t> ignored = {}) const;

  // Calls `work`, which must not throw, as if from where the body is suspended.
  [[nodiscard]] bool can_run_on_top() const;
  void run_on_top(const std::function<void()>& work);

  // For a signal handler: leaves the fiber that this thread is running, if any, for good.
  static void crash(int signal);

 private:
  struct Switch;

  void wait();

  Mapping stack_;
  std::unique_ptr<Switch> switch_;
  const std::function<void()>* body_ = nullptr;
  const std::function<void()>* on_top_ = nullptr;
  const std::byte* frames_ = nullptr;  // Null unless the body is in suspend().
  std::byte* pointer_;
  std::byte* lowest_;
  bool finished_ = true;
  int signal_ = 0;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_FIBER_H_
