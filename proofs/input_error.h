// What the readers of tables, histories and schedules throw.

#ifndef WAITLESS_PROOFS_INPUT_ERROR_H_
#define WAITLESS_PROOFS_INPUT_ERROR_H_

#include <stdexcept>

namespace waitless {

// The input cannot be read or understood, or is past a limit. what() names the cause and its place.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace waitless

#endif  // WAITLESS_PROOFS_INPUT_ERROR_H_
