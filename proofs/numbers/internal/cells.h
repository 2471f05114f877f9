// The text of one CSV cell. decode_cell(encode_cell(text)) is always `text`.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_CELLS_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_CELLS_H_

#include <string>
#include <string_view>

namespace waitless::internal::numbers {

// Without the white space around it, no-break spaces included.
std::string_view trimmed(std::string_view text);

// Guards with apostrophes what a spreadsheet would compute, convert or trim.
std::string encode_cell(std::string_view text);

// Trims, and takes off those apostrophes that encode_cell() would have put on.
std::string decode_cell(std::string_view cell);

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_CELLS_H_
