// Guesses what a mistyped name was meant to be.

#ifndef WAITLESS_PROOFS_INTERNAL_SUGGESTION_H_
#define WAITLESS_PROOFS_INTERNAL_SUGGESTION_H_

#include <string>
#include <string_view>
#include <vector>

namespace waitless::internal {

// A sentence to put after another, such as " Did you mean queue or set?"; or "" if no known name is
// close. A name is close if it differs by one slip of the fingers, or by two in a long name; if its
// part after the last '/' or ':' does; or, failing those, if it contains what was typed. Case does
// not count, nor does '_' for '-'. Only the closest are named.
std::string did_you_mean(std::string_view typed, const std::vector<std::string>& known);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SUGGESTION_H_
