// Pairs the calls in a file with their returns.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_EVENTS_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_EVENTS_H_

#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "waitless/proofs/history/internal/log.h"
#include "waitless/proofs/internal/budget.h"

namespace waitless::internal::history {

// The fields that matter. Those that the event lacks are null.
struct Event {
  const char* where = nullptr;
  const Form* process = nullptr;
  const Form* type = nullptr;
  const Form* name = nullptr;
  const Form* value = nullptr;
  const Form* key = nullptr;
  const Form* step = nullptr;
};

// Throws SyntaxError unless the form is a map, maybe tagged.
Event event_of(const Form& form);

class Pairing {
 public:
  // Events point into `text`, and come in its order.
  Pairing(std::string_view text, Budget& budget);

  // Throws SyntaxError or HistoryLimitReached.
  void add(const Event& event);

  // Throws InputError if there was no call.
  std::shared_ptr<Log> finish();

 private:
  using Caller = std::pair<std::int64_t, std::int64_t>;  // A process, and a step of its burst.

  void add_call(const Event& event, Caller caller, Value name);
  void add_return(const Event& event, Caller caller, Value name, std::string_view type);
  Value name_of(const Form& form);

  Budget& budget_;
  std::shared_ptr<Log> log_ = std::make_shared<Log>();
  absl::flat_hash_map<Caller, std::uint32_t> open_;
  std::vector<bool> has_failed_;
  const char* counted_to_;
  std::uint32_t line_ = 1;
  Time now_ = 0;
  std::size_t ignored_ = 0;
};

// Line ends are LF, CRLF or CR. `text` is not cut between a CR and its LF.
std::uint32_t count_lines(std::string_view text);

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_EVENTS_H_
