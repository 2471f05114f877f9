#include "waitless/experiments/examples/word_reader.h"

#include <clocale>
#include <cwctype>
#include <optional>
#include <stdexcept>
#include <utility>

namespace waitless::examples {
namespace {

// Fixed, so that the count does not depend on the user's settings.
locale_t unicode() {
  static const locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (locale == nullptr) throw std::runtime_error("the system has no C.UTF-8 locale");
  return locale;
}

bool is_combining(char32_t c) {
  static const std::wctype_t combining = wctype_l("combining", unicode());
  return iswctype_l(c, combining, unicode()) != 0;
}

bool is_alphanumeric(char32_t c) { return iswalnum_l(c, unicode()) != 0; }
char32_t to_lower(char32_t c) { return towlower_l(c, unicode()); }
bool is_apostrophe(char32_t c) { return c == U'\'' || c == U'\u2019'; }

void append_utf8(std::string& text, char32_t c) {
  if (c < 0x80) {
    text += static_cast<char>(c);
    return;
  }
  const unsigned continuations = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xFF80U >> continuations | c >> 6 * continuations);
  for (unsigned i = continuations; i-- > 0;) text += static_cast<char>(0x80 | (c >> 6 * i & 0x3F));
}

}  // namespace

std::vector<std::string> WordReader::read(std::size_t bytes) {
  std::vector<std::string> words;
  for (std::size_t length = 0; length < bytes; length += words.back().size()) {
    std::string word = next_word();
    if (word.empty()) break;
    words.push_back(std::move(word));
  }
  return words;
}

std::string WordReader::next_word() {
  std::string word;
  bool after_apostrophe = false;
  while (const std::optional<char32_t> c = text_.next()) {
    const bool in_word = !word.empty() && !after_apostrophe;
    if (is_alphanumeric(*c) || (in_word && is_combining(*c))) {
      if (std::exchange(after_apostrophe, false)) word += '\'';
      append_utf8(word, to_lower(*c));
    } else if (in_word && is_apostrophe(*c)) {
      after_apostrophe = true;
    } else if (!word.empty()) {
      break;
    }
  }
  return word;
}

}  // namespace waitless::examples
