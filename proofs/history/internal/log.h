// A history as the checker sees it.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_LOG_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_LOG_H_

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "waitless/proofs/history/internal/values.h"

namespace waitless::internal::history {

using Time = std::uint32_t;  // The number of an event. No two events share one.
inline constexpr Time never = std::numeric_limits<Time>::max();

struct Call {
  [[nodiscard]] bool finished() const { return end != never; }

  std::int64_t process = 0;
  Value name = nil;
  Value key = nil;
  Value argument = nil;
  Value result = nil;
  Time begin = 0;
  Time end = never;
  std::uint32_t line = 0;
  std::uint32_t end_line = 0;
  bool has_result = false;
};

struct Log {
  Values values;
  std::vector<Call> calls;   // By beginning.
  std::vector<Call> failed;  // They took no effect, but a model must still know their names.
  std::vector<std::string> warnings;
  bool has_bursts = false;  // See find_bursts().
  bool echoes = false;      // A return with nothing to say repeats the argument, as in Jepsen.
};

// Whether some process begins a call while a call of its own, which finishes, is still open.
inline bool find_bursts(const std::vector<Call>& calls) {
  absl::flat_hash_map<std::int64_t, Time> busy_until;
  for (const Call& call : calls) {
    Time& until = busy_until[call.process];
    if (call.begin < until) return true;
    if (call.finished()) until = call.end;
  }
  return false;
}

// Some of a log's calls, by beginning, that can be checked apart from the rest.
using Part = std::span<const std::uint32_t>;

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_LOG_H_
