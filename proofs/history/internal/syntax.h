// The grammars of EDN and JSON. Both give the same flat tree of views into the text.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_SYNTAX_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_SYNTAX_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace waitless::internal::history {

enum class Syntax : std::uint8_t { edn, json };

inline constexpr std::size_t max_depth = 64;

// A form is followed by its children, each with its own.
struct Form {
  enum class Kind : std::uint8_t { token, string, sequence, set, map, tagged };

  // The next form that is not inside this one.
  [[nodiscard]] const Form* next() const { return this + size; }

  Kind kind = Kind::token;
  std::uint32_t size = 1;  // With all that is inside it.
  std::string_view text;   // A token, a string with its quotes, a tag or an opening bracket.
};

struct SyntaxError : std::runtime_error {
  SyntaxError(const char* place, const std::string& message)
      : std::runtime_error(message), where(place) {}
  SyntaxError(std::string_view from, const std::string& message)
      : SyntaxError(std::to_address(from.begin()), message) {}

  const char* where;
};

// Each of these drops what it has read from `text`, or throws SyntaxError.
void skip_blanks(std::string_view& text, Syntax syntax);
void read_form(std::string_view& text, Syntax syntax, std::vector<Form>& forms);

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_SYNTAX_H_
