// What every page that we write has in common.

#ifndef WAITLESS_PROOFS_INTERNAL_HTML_H_
#define WAITLESS_PROOFS_INTERNAL_HTML_H_

#include <string>
#include <string_view>

namespace waitless::internal {

// Text that stays text, in an element or a quoted attribute.
std::string escape_html(std::string_view text);

// A whole page that loads nothing. `title` is text; `style` and `body` are trusted markup. The
// shared style has the classes holds, violated, inconclusive and muted, and the colours --ink,
// --muted, --line, --shade and --accent.
std::string html_page(std::string_view title, std::string_view style, std::string_view body);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_HTML_H_
