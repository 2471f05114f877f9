// Counts words twice: in a plain map, and from several threads in the same map made wait-free.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_COUNTING_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_COUNTING_H_

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "waitless/experiments/examples/word_reader.h"
#include "waitless/universal/wait_free.h"

namespace waitless::examples {

using Counts = std::map<std::string, int>;

struct Tally {
  std::size_t words = 0;
  Counts sequential;
  Counts concurrent;
  Stats stats{};
  std::vector<std::string> opening;  // The words of the first batch, in order.
};

// Reads a batch of words at a time, so memory follows the vocabulary and not the input.
Tally count_words(WordReader& reader, std::size_t threads);

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_COUNTING_H_
