#include "waitless/proofs/internal/html.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace waitless::internal {

std::string escape_html(std::string_view text) {
  return absl::StrReplaceAll(
      std::string(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string html_page(std::string_view title, std::string_view style, std::string_view body) {
  return absl::StrCat(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>)",
                      escape_html(title), R"(</title>
<style>
:root { --ink: #1c2330; --muted: #5c6678; --line: #d5dae3; --shade: #f3f5f9; --accent: #2458b3; }
body { margin: 2rem; color: var(--ink); background: #fff; font: 15px/1.45 system-ui, sans-serif; }
h1 { font-size: 1.5rem; }
h2 { font-size: 1.15rem; margin-top: 2rem; }
code, pre { font: 13px/1.45 ui-monospace, monospace; overflow-wrap: anywhere; }
table { border-collapse: collapse; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
.holds { color: #17703a; }
.violated { color: #b3261e; }
.inconclusive { color: #8a5a00; }
.muted { color: var(--muted); }
)",
                      std::string(style), "</style>\n<body>\n", std::string(body),
                      "\n</body>\n</html>\n");
}

}  // namespace waitless::internal
