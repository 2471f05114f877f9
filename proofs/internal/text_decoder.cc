#include "waitless/proofs/internal/text_decoder.h"

#include <array>
#include <bit>

namespace waitless::internal {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t block_bytes = 1 << 16;

struct ByteOrderMark {
  std::string_view bytes;
  std::size_t unit_bytes;
  bool big_endian;
};

// Little-endian UTF-32 comes before UTF-16, whose mark is a prefix of its own.
constexpr std::array<ByteOrderMark, 5> byte_order_marks = {{
    {"\xEF\xBB\xBF"sv, 1, false},
    {"\xFF\xFE\0\0"sv, 4, false},
    {"\0\0\xFE\xFF"sv, 4, true},
    {"\xFF\xFE"sv, 2, false},
    {"\xFE\xFF"sv, 2, true},
}};

bool is_high_surrogate(char32_t c) { return c >= 0xD800 && c <= 0xDBFF; }
bool is_low_surrogate(char32_t c) { return c >= 0xDC00 && c <= 0xDFFF; }
bool is_character(char32_t c) {
  return c <= 0x10FFFF && !is_high_surrogate(c) && !is_low_surrogate(c);
}

}  // namespace

TextDecoder::TextDecoder(std::istream& input) : input_(input) {
  for (const ByteOrderMark& mark : byte_order_marks) {
    if (peek(mark.bytes.size()) == mark.bytes) {
      position_ = mark.bytes.size();
      unit_bytes_ = mark.unit_bytes;
      big_endian_ = mark.big_endian;
      break;
    }
  }
}

std::optional<char32_t> TextDecoder::next() {
  if (peek(1).empty()) return std::nullopt;
  const char32_t c = unit_bytes_ == 1 ? take_utf8() : take_wide();
  if (c == 0) {
    throw InputError(
        at_line("a zero byte, so this is binary data. If it is UTF-16 with no byte-order mark, "
                "convert it: iconv -f UTF-16LE -t UTF-8"));
  }
  if (c == U'\n') ++line_;
  return c;
}

// The next `count` bytes, or fewer at the end of the input.
std::string_view TextDecoder::peek(std::size_t count) {
  if (buffer_.size() - position_ < count && input_.good()) {
    buffer_.erase(0, position_);
    position_ = 0;
    const std::size_t kept = buffer_.size();
    buffer_.resize(kept + block_bytes);
    input_.read(&buffer_[kept], block_bytes);
    if (input_.bad()) throw InputError(at_line("cannot be read"));
    buffer_.resize(kept + static_cast<std::size_t>(input_.gcount()));
  }
  return std::string_view(buffer_).substr(position_, count);
}

char32_t TextDecoder::take_utf8() {
  const auto lead = static_cast<unsigned char>(buffer_[position_]);
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) {
    ++position_;
    return lead;
  }
  if (length == 1 || length > 4) return take_windows_1252();
  const std::string_view sequence = peek(length);
  if (sequence.size() < length) return take_windows_1252();

  char32_t c = lead & (0x7FU >> length);
  for (const char byte : sequence.substr(1)) {
    const auto bits = static_cast<unsigned char>(byte);
    if (std::countl_one(bits) != 1) return take_windows_1252();
    c = c << 6 | (bits & 0x3FU);
  }
  constexpr std::array<char32_t, 5> least_of_length = {0, 0, 0x80, 0x800, 0x10000};
  if (c < least_of_length[length] || !is_character(c)) return take_windows_1252();
  position_ += length;
  return c;
}

char32_t TextDecoder::take_windows_1252() {
  const auto byte = static_cast<unsigned char>(buffer_[position_++]);
  if (warning_.empty()) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    warning_ = at_line(std::string("byte 0x") + digits[byte / 16U] + digits[byte % 16U] +
                       " is not UTF-8; reading such bytes as Windows-1252. For another encoding, "
                       "convert the file: iconv -f ENCODING -t UTF-8");
  }
  // Outside this range, a byte is its own code point.
  constexpr std::u32string_view from_0x80 = U"€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";
  return byte < 0xA0 ? from_0x80[byte - 0x80U] : byte;
}

char32_t TextDecoder::take_wide() {
  const char32_t first = take_unit();
  if (is_character(first)) return first;
  if (unit_bytes_ == 2 && is_high_surrogate(first)) {
    const char32_t second = take_unit();
    if (is_low_surrogate(second)) return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
  }
  throw InputError(at_line("not the UTF-16 or UTF-32 that its byte-order mark announces"));
}

char32_t TextDecoder::take_unit() {
  const std::string_view bytes = peek(unit_bytes_);
  if (bytes.size() < unit_bytes_) throw InputError(at_line("ends in the middle of a character"));
  char32_t unit = 0;
  for (std::size_t i = 0; i < unit_bytes_; ++i) {
    unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian_ ? i : unit_bytes_ - 1 - i]);
  }
  position_ += unit_bytes_;
  return unit;
}

std::string TextDecoder::at_line(std::string_view message) const {
  return "line " + std::to_string(line_) + ": " + std::string(message);
}

}  // namespace waitless::internal
