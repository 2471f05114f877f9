// Runs a function when a scope ends, unless it was dismissed.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_STORAGE_SCOPE_EXIT_H_
#define WAITLESS_UNIVERSAL_INTERNAL_STORAGE_SCOPE_EXIT_H_

#include <concepts>
#include <utility>

namespace waitless::internal {

template <std::invocable Action>
class ScopeExit {
 public:
  explicit ScopeExit(Action action) : action_(std::move(action)) {}
  ScopeExit(const ScopeExit&) = delete;
  ScopeExit& operator=(const ScopeExit&) = delete;

  // A thread that is cancelled in the action unwinds from here.
  [[gnu::always_inline]] ~ScopeExit() noexcept(false) {
    if (armed_) action_();
  }

  void dismiss() { armed_ = false; }

 private:
  Action action_;
  bool armed_ = true;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_STORAGE_SCOPE_EXIT_H_
