#include "waitless/proofs/numbers/internal/cells.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"

namespace waitless::internal::numbers {
namespace {

constexpr std::array<std::string_view, 8> blanks = {
    " ", "\t", "\r", "\n", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B", "\xEF\xBB\xBF"};

std::size_t blank_at_front(std::string_view text) {
  for (const std::string_view blank : blanks) {
    if (text.starts_with(blank)) return blank.size();
  }
  return 0;
}

std::size_t blank_at_back(std::string_view text) {
  for (const std::string_view blank : blanks) {
    if (text.ends_with(blank)) return blank.size();
  }
  return 0;
}

// A spreadsheet saves such a number just as it read it.
bool is_plain_integer(std::string_view text) {
  return text.size() < 10 && text.find_first_not_of("0123456789") == std::string_view::npos &&
         (text.size() == 1 || text.front() != '0');
}

bool starts_with_month(const std::string& lower) {
  constexpr std::array<std::string_view, 12> months = {"jan", "feb", "mar", "apr", "may", "jun",
                                                       "jul", "aug", "sep", "oct", "nov", "dec"};
  return absl::ascii_isdigit(static_cast<unsigned char>(lower.back())) &&
         std::ranges::any_of(months,
                             [&](std::string_view month) { return lower.starts_with(month); });
}

bool needs_front_guard(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of('\''), text.size()));
  if (text.empty() || is_plain_integer(text)) return false;
  if (blank_at_front(text) > 0) return true;
  if (std::string_view("=+-@#$%.(0123456789").find(text.front()) != std::string_view::npos)
    return true;
  const std::string lower = absl::AsciiStrToLower(std::string(text));
  return lower == "true" || lower == "false" || starts_with_month(lower);
}

bool needs_back_guard(std::string_view text) {
  return blank_at_back(text.substr(0, text.find_last_not_of('\'') + 1)) > 0;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (const std::size_t bytes = blank_at_front(text)) text.remove_prefix(bytes);
  while (const std::size_t bytes = blank_at_back(text)) text.remove_suffix(bytes);
  return text;
}

std::string encode_cell(std::string_view text) {
  std::string cell(text);
  if (needs_back_guard(cell)) cell += '\'';
  return needs_front_guard(cell) ? '\'' + cell : cell;
}

std::string decode_cell(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.starts_with('\'') && needs_front_guard(cell)) cell.remove_prefix(1);
  if (cell.ends_with('\'') && needs_back_guard(cell)) cell.remove_suffix(1);
  return std::string(cell);
}

}  // namespace waitless::internal::numbers
