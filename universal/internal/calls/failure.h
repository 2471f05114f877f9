// Sorts what the user's code and the allocator throw.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_CALLS_FAILURE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_CALLS_FAILURE_H_

#include <concepts>
#include <exception>
#include <new>
#include <utility>

#include "waitless/universal/errors.h"

namespace waitless::internal {

struct NestedUpdate : ReentrantCall {
  NestedUpdate()
      : ReentrantCall(
            "waitless: an update called update() on another object, which would happen once for "
            "each replica; return what is needed, and make the second call afterwards") {}
};

struct CyclicRead : ReentrantCall {
  CyclicRead()
      : ReentrantCall(
            "waitless: the updates of two objects read each other; read first, and pass the value "
            "as an argument") {}
};

// How a piece of code ended. Holding this, and not staying in a handler, keeps shared accesses out
// of catch blocks, where a simulated thread could not be suspended.
struct Ending {
  std::exception_ptr error;
  bool out_of_memory = false;
};

// Cancelling a thread unwinds it with an exception that is not C++'s, and must not be stopped.
inline std::exception_ptr caught_or_rethrow() {
  std::exception_ptr error = std::current_exception();
  if (!error) throw;
  return error;
}

// Leaves `ending` alone unless the code throws.
template <std::invocable Code>
[[gnu::always_inline]] inline void attempt(Code code, Ending& ending) {
  try {
    code();
  } catch (const std::bad_alloc&) {
    ending = {.error = std::current_exception(), .out_of_memory = true};
  } catch (...) {
    ending = {.error = caught_or_rethrow()};
  }
}

template <std::invocable Code>
[[gnu::always_inline]] inline Ending attempt(Code code) {
  Ending ending;
  attempt(code, ending);
  return ending;
}

// As attempt(), for an update. If that reads another object, the read may fail on one replica and
// not on the next, so it counts as running out of memory does.
template <std::invocable Code>
[[gnu::always_inline]] inline void attempt_update(Code code, Ending& ending) {
  const auto spoiled = [&] { ending = {.error = std::current_exception(), .out_of_memory = true}; };
  try {
    code();
  } catch (const std::bad_alloc&) {
    spoiled();
  } catch (const TooManyThreads&) {
    spoiled();
  } catch (const CopyFailed&) {
    spoiled();
  } catch (const CyclicRead&) {
    spoiled();
  } catch (const Diverged&) {
    spoiled();
  } catch (...) {
    ending = {.error = caught_or_rethrow()};
  }
}

template <std::invocable Code>
[[gnu::always_inline]] inline Ending attempt_update(Code code) {
  Ending ending;
  attempt_update(code, ending);
  return ending;
}

// Reports an update that was not run to its end. `cause` is from attempt_update(), or null.
[[noreturn]] inline void report_spoiled(const std::exception_ptr& cause, bool took_effect) {
  try {
    if (cause && !took_effect) std::rethrow_exception(cause);
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it becomes the one below.
  }
  throw OutOfMemory(took_effect);
}

// Reports a failure to allocate or to copy T.
[[noreturn]] inline void report(const Ending& failure, bool took_effect) {
  if (failure.out_of_memory) throw OutOfMemory(took_effect);
  try {
    std::rethrow_exception(failure.error);
  } catch (...) {
    throw CopyFailed(took_effect);
  }
}

// Runs code that comes before an update's slot is decided, so that its failure changes nothing.
template <std::invocable Code>
[[gnu::always_inline]] inline decltype(auto) before_effect(Code code) {
  try {
    return code();
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(/*took_effect=*/false);
  }
}

// The same for code that only copies or moves the user's values.
template <std::invocable Code>
[[gnu::always_inline]] inline decltype(auto) copying_before_effect(Code code) {
  return before_effect([&]() -> decltype(auto) {
    try {
      return code();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (...) {
      caught_or_rethrow();
      throw CopyFailed(/*took_effect=*/false);
    }
  });
}

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_CALLS_FAILURE_H_
