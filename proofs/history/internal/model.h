// A sequential specification, bound to the calls of one log.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_MODEL_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_MODEL_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "waitless/proofs/history/internal/log.h"
#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/linearizer.h"

namespace waitless::internal::history {

// Operations go by their place in the Part.
class Machine : public StateMachine {
 public:
  // Empty if states cannot be printed.
  virtual std::string text(State state) = 0;
};

// A machine with a horizon may look ahead to the results given by then, to merge states or to give
// up early. It reaches the horizon if a plain one does, but its account of a violation is poorer.
using Horizon = std::optional<Time>;
enum class Foresight : std::uint8_t { none, merges_states, gives_up_early };

// What a monitor says. Operations go by their place in the Part.
struct Finding {
  bool holds = false;
  // If it holds, a linearization. If not, those that conflict, if the monitor can tell.
  std::vector<std::uint32_t> operations = {};
};

class Model {
 public:
  using Key = std::pair<Value, Value>;

  virtual ~Model() = default;

  // Calls with different keys are checked apart.
  [[nodiscard]] virtual Key key_of(std::uint32_t call) const = 0;

  [[nodiscard]] virtual std::unique_ptr<Machine> machine(Part part, Horizon horizon) const = 0;
  [[nodiscard]] virtual Foresight foresight() const { return Foresight::none; }

  // Decides the events up to and including `until` with no search. Whether it can do so does not
  // depend on `until`.
  [[nodiscard]] virtual std::optional<Finding> monitor(Part /*part*/, Time /*until*/) const {
    return std::nullopt;
  }
};

[[noreturn]] inline void refuse(std::uint32_t line, const std::string& message) {
  throw InputError("line " + std::to_string(line) + ": " + message);
}

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_MODEL_H_
