// What `number`, `synthesize` and `hierarchy` share.

#ifndef WAITLESS_EXPERIMENTS_COMMAND_NUMBER_SUPPORT_H_
#define WAITLESS_EXPERIMENTS_COMMAND_NUMBER_SUPPORT_H_

#include <cstddef>
#include <optional>
#include <string>

#include "waitless/experiments/command/command.h"
#include "waitless/proofs/numbers/confirm.h"
#include "waitless/proofs/numbers/table.h"

namespace waitless::command {

// A built-in name, a CSV file, or "-" for a table on standard input.
TransitionTable load_type(const std::string& argument, Output& output);

std::string type_help();

Json number_json(const CheckedNumber& checked);
Json protocol_check_json(const std::optional<Report>& report, std::size_t threads);

Exit exit_for(const CheckedNumber& checked);

}  // namespace waitless::command

#endif  // WAITLESS_EXPERIMENTS_COMMAND_NUMBER_SUPPORT_H_
