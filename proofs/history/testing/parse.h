// Histories written in tests.

#ifndef WAITLESS_PROOFS_HISTORY_TESTING_PARSE_H_
#define WAITLESS_PROOFS_HISTORY_TESTING_PARSE_H_

#include <sstream>
#include <string>

#include "waitless/proofs/history/history.h"

namespace waitless::test {

inline History parse_history(const std::string& text) {
  std::istringstream input(text);
  return read_history(input);
}

inline std::string history_json(const History& history) {
  std::ostringstream out;
  write_history(out, history);
  return out.str();
}

// What the InputError says, or nothing if there is none.
template <std::invocable Function>
std::string input_error_of(Function function) {
  try {
    function();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace waitless::test

#endif  // WAITLESS_PROOFS_HISTORY_TESTING_PARSE_H_
