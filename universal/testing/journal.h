// An object whose state is the list of its updates, so that every result shows its place in the
// order, and linearizability can be checked without a search.

#ifndef WAITLESS_UNIVERSAL_TESTING_JOURNAL_H_
#define WAITLESS_UNIVERSAL_TESTING_JOURNAL_H_

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "waitless/universal/testing/stepped_memory.h"

namespace waitless::test {

// Threads may switch, and memory may run out, in the middle of its update and of its copy.
struct Journal {
  Journal() = default;
  Journal(const Journal& other) : ids(other.ids) {
    Stepper::may_run_out();
    if (ids != other.ids) ids.push_back(torn);
  }

  std::vector<int> append(int id) {
    ids.push_back(torn);
    Stepper::may_run_out();
    ids.back() = id;
    return ids;
  }

  bool operator==(const Journal&) const = default;

  static constexpr int torn = -1;
  std::vector<int> ids;
};

struct JournalCall {
  std::optional<int> id;                 // Of an update.
  std::optional<std::vector<int>> seen;  // Unless it threw.
  bool took_effect = false;
  long start = 0;
  long end = 0;
};

// How many updates the call has behind it when it takes effect, its own included.
inline std::optional<std::size_t> place_of(const JournalCall& call, const std::vector<int>& last) {
  if (call.seen) return call.seen->size();
  if (!call.took_effect) return std::nullopt;
  return std::ranges::find(last, call.id) - last.begin() + 1;
}

// Why the calls cannot have led to the journal `last`; empty if they can.
inline std::string find_violation(const std::vector<JournalCall>& calls,
                                  const std::vector<int>& last) {
  if (std::ranges::count_if(calls, &JournalCall::took_effect) != std::ssize(last)) {
    return "the journal has the wrong number of updates";
  }
  for (const JournalCall& call : calls) {
    if (call.id && std::ranges::count(last, *call.id) != (call.took_effect ? 1 : 0)) {
      return "an update was lost or repeated";
    }
    if (call.seen && std::ranges::mismatch(*call.seen, last).in1 != call.seen->end()) {
      return "a call saw a state that never was";
    }
    if (call.seen && call.id && (call.seen->empty() || call.seen->back() != *call.id)) {
      return "an update got another's result";
    }
    const auto place = place_of(call, last);
    for (const JournalCall& earlier : calls) {
      const auto before = place_of(earlier, last);
      if (place && before && earlier.end < call.start && *before + (call.id ? 1 : 0) > *place) {
        return "a call missed one that had finished";
      }
    }
  }
  return "";
}

}  // namespace waitless::test

#endif  // WAITLESS_UNIVERSAL_TESTING_JOURNAL_H_
