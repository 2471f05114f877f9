// A libFuzzer target. Any bytes give an InputError, or a history that can be written, read back,
// checked and drawn.

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include "waitless/proofs/history/check.h"

namespace {

void try_history(const waitless::History& history) {
  std::stringstream written;
  waitless::write_history(written, history);
  if (history.size() > 0 && waitless::read_history(written).size() != history.size()) std::abort();
  for (const std::string& model : waitless::history_models()) {
    try {
      const auto report = waitless::check_history(
          history, model, {.limits = {.time = std::chrono::milliseconds(20)}});
      if (waitless::to_html(report, model).empty()) std::abort();
    } catch (const waitless::InputError&) {
      continue;  // It is a history of another model.
    }
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name for it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::istringstream input(std::string(data, data + size));
  waitless::History history;
  try {
    history = waitless::read_history(input);
  } catch (const waitless::InputError&) {
    return 0;
  }
  try_history(history);
  return 0;
}
