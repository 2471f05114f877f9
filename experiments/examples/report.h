// Prints what the word-count example found.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_REPORT_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_REPORT_H_

#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>

#include "waitless/experiments/examples/counting.h"
#include "waitless/experiments/examples/freeze.h"

namespace waitless::examples {

// `text` with a question mark for each control character, which a terminal would otherwise obey.
std::string printable(std::string_view text);

void print_tally(std::ostream& out, const Tally& tally, std::size_t threads);

void print_freeze(std::ostream& out, const Freeze& freeze, const FreezeResult& mutex,
                  const FreezeResult& wait_free);

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_REPORT_H_
