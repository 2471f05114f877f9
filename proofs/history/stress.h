// Calls a concurrent object at random from real threads, and checks what they saw against its
// sequential class.
//
//   const auto report = waitless::stress<MyStack>(waitless::describe<Stack>(...));
//   EXPECT_TRUE(report) << report;
//
// It runs many short rounds, each on a new object, which keeps the search quick and a
// counterexample small. Every other round is recorded in bursts (see recorder.h). A pass covers
// only the schedules that happened.
//
// The caller must ensure that a new object is in the description's first state, and that no call
// waits for another that may never come. An exception from a call is passed on.

#ifndef WAITLESS_PROOFS_HISTORY_STRESS_H_
#define WAITLESS_PROOFS_HISTORY_STRESS_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>

#include "waitless/objects/description.h"
#include "waitless/proofs/history/check.h"
#include "waitless/registers/thread.h"

namespace waitless {

struct StressOptions {
  std::size_t threads = 4;
  std::size_t rounds = 200;
  // Of each thread in a round. The first quarter of the rounds builds up to it.
  std::size_t calls = 24;
  std::uint64_t seed = 1;  // It fixes the calls, and not their timing.
  Limits limits = {};      // On all rounds together.
};

struct StressReport {
  [[nodiscard]] bool holds() const { return verdict == Verdict::holds; }
  explicit operator bool() const { return holds(); }

  Verdict verdict = Verdict::inconclusive;
  std::size_t rounds = 0;
  std::size_t calls = 0;
  // Calls that began while another thread's was running. With few of them, little was tested.
  std::size_t overlapping = 0;
  HistoryReport round = {};  // The one that was violated or inconclusive, or else the last.
};

std::ostream& operator<<(std::ostream& out, const StressReport& report);

namespace internal::history {

// Makes the call with that signature on one object.
using Subject = std::function<std::string(std::size_t signature, Thread me)>;

StressReport run_stress(const std::function<Subject()>& make_subject, const MakeOracle& make_oracle,
                        const StressOptions& options);

template <class Make>
concept MakesObject = std::invocable<Make&> && std::is_class_v<std::invoke_result_t<Make&>>;

// An object need not be movable to be returned, or to be a member that is made from the result.
template <MakesObject Make>
struct Made {
  explicit Made(Make& make) : made(make()) {}

  auto& object() {
    if constexpr (requires {
                    typename decltype(made)::element_type;
                    *made;
                  }) {
      return *made;
    } else {
      return made;
    }
  }

  std::invoke_result_t<Make&> made;
};

}  // namespace internal::history

// `make` returns a new object, or a smart pointer to one. Throws std::invalid_argument for options
// that make no sense.
template <internal::history::MakesObject Make, Described Description>
StressReport stress(Make make, const Description& description, const StressOptions& options = {}) {
  using Made = internal::history::Made<Make>;
  using Object = std::remove_reference_t<decltype(std::declval<Made&>().object())>;
  const internal::history::Repertoire<Object> repertoire(description);
  const auto make_subject = [&]() -> internal::history::Subject {
    return [&repertoire, made = std::make_shared<Made>(make)](std::size_t signature, Thread me) {
      return repertoire.calls[signature](made->object(), me);
    };
  };
  return internal::history::run_stress(make_subject, internal::history::oracles_of(description),
                                       options);
}

// A construction is made from the description's first state, and anything else as Object().
template <Storable Object, Described Description>
StressReport stress(const Description& description, const StressOptions& options = {}) {
  if constexpr (Construction<Object>) {
    return stress([&] { return Object(description.initial); }, description, options);
  } else {
    return stress([] { return Object(); }, description, options);
  }
}

}  // namespace waitless

#endif  // WAITLESS_PROOFS_HISTORY_STRESS_H_
