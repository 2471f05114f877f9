// Prints what the word-count example found.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_REPORT_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_REPORT_H_

#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "waitless/experiments/examples/counting.h"
#include "waitless/experiments/examples/deadline.h"
#include "waitless/experiments/examples/freeze.h"

namespace waitless::examples {

// `text` with a question mark for each control character, which a terminal would otherwise obey.
std::string printable(std::string_view text);

void print_tally(std::ostream& out, const Tally& tally, std::size_t threads);

void print_freeze(std::ostream& out, const Freeze& freeze, const FreezeResult& mutex,
                  const FreezeResult& wait_free);

struct DeadlineRow {
  std::string_view name;
  DeadlineResult result;
};

// `words` is how many words of the text the writers counted over and over.
void print_deadline(std::ostream& out, const Deadline& plan, std::size_t words,
                    const std::vector<DeadlineRow>& rows);

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_REPORT_H_
