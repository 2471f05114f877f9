// The raw record of a run, from which a counterexample is written.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_TRACE_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_TRACE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "waitless/proofs/internal/run/clock.h"
#include "waitless/proofs/internal/run/step.h"
#include "waitless/proofs/internal/runtime.h"
#include "waitless/proofs/report.h"

namespace waitless::internal {

struct Row {
  Event::Kind kind = Event::Kind::step;
  Epoch when = {};
  std::uint32_t variable = no_index;
  Address address = nullptr;
  bool writes = false;
  const char* member = "";  // As the source calls it, to find the variable's name there.
  Site site = {};
  std::string text = {};  // What follows the variable's name, if there is one.
};

// A violation that a run itself shows.
struct Fault {
  std::string property;
  std::string explanation;  // "{}" stands for the variable's name.
  std::uint32_t variable = no_index;
  std::vector<Epoch> accesses = {};  // That are to blame.
  bool is_harmless = false;          // Memory is intact, so the run can be ended in good order.
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_TRACE_H_
