// Splits text into words, in lower case and UTF-8.
//
// A word is a run of letters and digits of any script, with their combining marks and the
// apostrophes between them. It holds nothing else, so it is safe to print.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_WORD_READER_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_WORD_READER_H_

#include <cstddef>
#include <string>
#include <vector>

#include "waitless/proofs/internal/text_decoder.h"

namespace waitless::examples {

class WordReader {
 public:
  // `text` must outlive the reader.
  explicit WordReader(internal::TextDecoder& text) : text_(text) {}

  // The next words, up to the one that brings their length to `bytes`. Empty at the end of the
  // text.
  std::vector<std::string> read(std::size_t bytes);

 private:
  std::string next_word();

  internal::TextDecoder& text_;
};

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_WORD_READER_H_
