// The built-in types: the library's primitive objects, cut to finite size.
//
//   const waitless::TransitionTable window = waitless::builtin_type("sliding-window-3");

#ifndef WAITLESS_PROOFS_NUMBERS_BUILTIN_H_
#define WAITLESS_PROOFS_NUMBERS_BUILTIN_H_

#include <string>
#include <string_view>
#include <vector>

#include "waitless/proofs/numbers/table.h"

namespace waitless {

// A capital letter in a name stands for a number: "assign-M-of-N".
std::vector<std::string> builtin_type_names();

// Throws InputError for an unknown name, or a number that is out of range.
TransitionTable builtin_type(std::string_view name);

}  // namespace waitless

#endif  // WAITLESS_PROOFS_NUMBERS_BUILTIN_H_
