// Turns the bytes of a text file into Unicode characters, in constant memory.
//
// A byte-order mark selects UTF-8, UTF-16 or UTF-32. Without one the text is taken for UTF-8; a
// byte that does not fit is read as Windows-1252, and `warning()` says so.

#ifndef WAITLESS_PROOFS_INTERNAL_TEXT_DECODER_H_
#define WAITLESS_PROOFS_INTERNAL_TEXT_DECODER_H_

#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <string_view>

#include "waitless/proofs/input_error.h"

namespace waitless::internal {

class TextDecoder {
 public:
  // `input` must outlive the decoder. This and `next` throw InputError.
  explicit TextDecoder(std::istream& input);

  // The next character, or nothing at the end of the input.
  std::optional<char32_t> next();

  // Describes the first byte whose meaning was guessed. Empty if there was none.
  const std::string& warning() const { return warning_; }

 private:
  std::string_view peek(std::size_t count);
  char32_t take_utf8();
  char32_t take_windows_1252();
  char32_t take_wide();
  char32_t take_unit();
  std::string at_line(std::string_view message) const;

  std::istream& input_;
  std::string buffer_;
  std::size_t position_ = 0;
  std::size_t unit_bytes_ = 1;
  bool big_endian_ = false;
  std::size_t line_ = 1;
  std::string warning_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_TEXT_DECODER_H_
