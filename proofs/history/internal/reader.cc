#include "waitless/proofs/history/internal/reader.h"

#include <algorithm>
#include <array>
#include <istream>
#include <sstream>
#include <string>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/history/history.h"
#include "waitless/proofs/history/internal/events.h"
#include "waitless/proofs/internal/text_decoder.h"

namespace waitless::internal::history {
namespace {

constexpr std::size_t max_file_bytes = std::size_t{1} << 31U;
constexpr std::string_view white = " \t\r\n\f\v";

void mind(Budget& budget) {
  if (budget.is_spent()) throw HistoryLimitReached(budget.reason());
}

std::string read_bytes(std::istream& input, Budget& budget) {
  if (input.fail()) throw InputError("the history cannot be read");
  std::string bytes;
  for (std::size_t block = 1U << 14U; input.good();
       block = std::min<std::size_t>(2 * block, 1U << 20U)) {
    const std::size_t kept = bytes.size();
    bytes.resize(kept + block);
    input.read(&bytes[kept], static_cast<std::streamsize>(block));
    bytes.resize(kept + static_cast<std::size_t>(input.gcount()));
    if (bytes.size() > max_file_bytes) throw InputError("the history is larger than 2 GiB");
    // No encoding has so many zeros in a row, and the decoder will say so.
    if (bytes.ends_with(std::string_view("\0\0\0\0\0\0\0\0", 8))) break;
    mind(budget);
  }
  if (input.bad()) throw InputError("the history cannot be read");
  return bytes;
}

std::string to_utf8(std::string bytes, Budget& budget, std::vector<std::string>& warnings) {
  if (std::ranges::all_of(bytes, [](char c) { return static_cast<signed char>(c) > 0; }))
    return bytes;
  std::istringstream input(std::move(bytes));
  TextDecoder decoder(input);
  std::string text;
  while (const std::optional<char32_t> character = decoder.next()) {
    append_utf8(text, *character);
    if (text.size() % 4096 < 4) mind(budget);
  }
  if (!decoder.warning().empty()) warnings.push_back(decoder.warning());
  return text;
}

std::string_view without_white(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(white)));
}

// Nothing for the text log, whose lines may begin with a date in brackets.
std::optional<Syntax> detect_syntax(std::string_view text) {
  text = without_white(text);
  if (text.starts_with('[')) {
    text = without_white(text.substr(1));
    if (text.empty() || text.find_first_of("[]") == 0) return Syntax::edn;
  }
  if (text.starts_with('{')) {
    return without_white(text.substr(1)).starts_with('"') ? Syntax::json : Syntax::edn;
  }
  return text.find_first_of("(;#") == 0 ? std::optional(Syntax::edn) : std::nullopt;
}

class FormReader {
 public:
  FormReader(std::string_view text, Syntax syntax, Pairing& pairing)
      : rest_(text), syntax_(syntax), pairing_(pairing) {}

  // Events one after another, or in lists. Only one at a time is held as forms.
  void read() {
    for (skip_blanks(rest_, syntax_); !rest_.empty(); skip_blanks(rest_, syntax_)) {
      if (take('[')) {
        read_list(']');
      } else if (take('(')) {
        read_list(')');
      } else {
        read_event();
      }
    }
  }

 private:
  bool take(char mark) {
    skip_blanks(rest_, syntax_);
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void read_list(char closer) {
    for (bool is_first = true; !take(closer); is_first = false) {
      if (rest_.empty()) {
        throw SyntaxError(rest_, std::string("the text is cut off: expected '") + closer + "'");
      }
      if (syntax_ == Syntax::json && !is_first && !take(',')) {
        throw SyntaxError(rest_, "expected ',' or ']'");
      }
      read_event();
    }
  }

  void read_event() {
    read_form(rest_, syntax_, forms_);
    pairing_.add(event_of(forms_[0]));
  }

  std::string_view rest_;
  Syntax syntax_;
  Pairing& pairing_;
  std::vector<Form> forms_;
};

std::string_view take_word(std::string_view& text) {
  const auto is_gap = [](char c) { return c == ' ' || c == '\t'; };
  const char* const begin = std::ranges::find_if_not(text, is_gap);
  const char* const end = std::find_if(begin, text.end(), is_gap);
  text = {end, text.end()};
  return {begin, end};
}

// "3 :ok :read 4", maybe with an error after it, and maybe after the logger's prefix. False for a
// line about something else.
bool read_log_line(std::string_view line, Pairing& pairing, std::vector<Form>& forms) {
  constexpr std::string_view logger = "jepsen.util";
  std::string_view process;
  std::string_view type = take_word(line);
  bool may_follow = true;
  bool is_process = false;
  while (!is_process || !type.starts_with(':')) {
    if (type.empty()) return false;
    is_process = may_follow && (is_plain(type) || type.starts_with(':'));
    may_follow = type == "-" || type.starts_with(logger);
    process = std::exchange(type, take_word(line));
  }
  if (process.starts_with(':')) return true;
  const std::array<Form, 3> words = {
      {{.text = process}, {.text = type}, {.text = take_word(line)}}};
  read_form(line, Syntax::edn, forms);
  pairing.add({std::to_address(process.begin()), words.data(), &words[1], &words[2], forms.data()});
  return true;
}

void read_text_log(std::string_view text, Pairing& pairing, std::vector<std::string>& warnings) {
  std::vector<Form> forms;
  std::string_view last_event;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line(
        rest.begin(), std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; }));
    const bool is_open = line.size() == rest.size();
    rest.remove_prefix(line.size() + (is_open ? 0 : 1));
    if (read_log_line(line, pairing, forms)) {
      last_event = line;
      if (!is_open) continue;
      warnings.push_back(absl::StrCat("line ", count_lines(text) + 1,
                                      ": there is no line end, so its value may be cut off"));
    } else if (is_open && !last_event.empty() &&
               (last_event.starts_with(line.substr(0, 4)) || is_plain(line.substr(0, 1)))) {
      throw SyntaxError(line.end(), "the text is cut off in the middle of a line");
    }
  }
  if (last_event.empty()) {
    throw SyntaxError(
        without_white(text),
        "this is not EDN or JSON, and no line is like Jepsen's '3 :invoke :read nil'");
  }
}

std::string place_of(std::string_view text, const char* where) {
  const std::string_view before = text.substr(0, static_cast<std::size_t>(where - text.data()));
  const std::string_view line = before.substr(before.find_last_of("\r\n") + 1);
  const auto column = std::ranges::count_if(line, [](char c) { return (c & 0xC0) != 0x80; });
  return absl::StrCat("line ", count_lines(before) + 1, ", column ", column + 1);
}

}  // namespace

std::shared_ptr<const Log> read_log(std::istream& input, const Limits& limits) {
  Budget budget(limits, [] { return "reading the history"; });
  std::vector<std::string> warnings;
  const std::string text = to_utf8(read_bytes(input, budget), budget, warnings);
  if (without_white(text).empty()) throw InputError("line 1: the history is empty");
  const std::optional<Syntax> syntax = detect_syntax(text);
  Pairing pairing(text, budget);
  try {
    if (syntax) {
      FormReader(text, *syntax, pairing).read();
    } else {
      read_text_log(text, pairing, warnings);
    }
  } catch (const SyntaxError& error) {
    throw InputError(place_of(text, error.where) + ": " + error.what());
  }
  const std::shared_ptr<Log> log = pairing.finish();
  log->warnings = std::move(warnings);
  log->echoes = syntax != Syntax::json;
  return log;
}

}  // namespace waitless::internal::history
