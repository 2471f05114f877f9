#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/internal/html.h"
#include "waitless/proofs/internal/layout.h"
#include "waitless/proofs/report.h"

namespace waitless {
namespace {

using internal::escape_html;

constexpr std::string_view timeline_style = R"(
h1 { margin: 0 0 .4rem; }
.subject { margin: 0; font-family: ui-monospace, monospace; }
.explanation { margin: 0 0 .8rem; max-width: 60rem; }
.timeline { margin-left: -6px; font: 13px/1.4 ui-monospace, monospace; border-collapse: separate; border-spacing: 6px 0; }
.timeline th { position: sticky; top: 0; background: #fff; font-family: system-ui, sans-serif; }
.timeline td { border: 0; padding: .1rem .6rem; min-width: 7rem; overflow-wrap: anywhere; }
.timeline tr:hover td { box-shadow: inset 0 -1px var(--line); }
.timeline td.busy { background: var(--shade); border-left: 3px solid var(--accent); }
.timeline td.step, .timeline td.plain { padding-left: 1.4rem; }
.timeline td.plain { color: var(--muted); }
.timeline td.call, .timeline td.result, .timeline td.note { background: #dde7f8; font-weight: 600; }
.timeline td.call { border-radius: 0 6px 0 0; }
.timeline td.result { border-radius: 0 0 6px 0; box-shadow: inset 0 -2px #fff; }
.timeline td.fault { background: #fbe0dd; color: #8c1d18; font-weight: 600; }
.timeline td.remark { padding: .4rem; text-align: center; font-family: system-ui, sans-serif; background: #fdf3d7; }
)";

std::string cell(const Event& event, const std::string& text) {
  constexpr std::array kinds = {"call", "step", "plain", "result", "note"};
  return absl::StrCat("<td class=\"busy ", kinds[static_cast<std::size_t>(event.kind)],
                      event.at_fault ? " fault" : "", "\">", escape_html(text), "</td>");
}

// Time runs down the page, and a bar spans each call.
std::string draw(const internal::Timeline& timeline) {
  std::string html = "<table class=\"timeline\">\n<tr>";
  for (const std::string& column : timeline.columns)
    absl::StrAppend(&html, "<th>", column, "</th>");
  html += "<th>source</th></tr>\n";
  std::vector<bool> in_call(timeline.columns.size());
  for (const internal::Line& line : timeline.lines) {
    html += "<tr>";
    if (line.event == nullptr) {
      absl::StrAppend(&html, R"(<td class="remark" colspan=")", in_call.size() + 1, "\">",
                      line.text, "</td></tr>\n");
      continue;
    }
    for (std::size_t column = 0; column < in_call.size(); ++column) {
      const char* const idle = in_call[column] ? "<td class=\"busy\"></td>" : "<td></td>";
      html += column == line.column ? cell(*line.event, line.text) : idle;
    }
    in_call[line.column] =
        line.event->kind != Event::Kind::result && line.event->kind != Event::Kind::note;
    absl::StrAppend(&html, R"(<td class="muted" title=")", escape_html(line.event->file), "\">",
                    escape_html(line.place), "</td></tr>\n");
  }
  return html + "</table>\n";
}

}  // namespace

std::string to_html(const Report& report, const std::string& name) {
  const std::string headline = internal::headline(report);
  std::string body;
  if (!name.empty()) body = "<p class=\"subject muted\">" + escape_html(name) + "</p>\n";
  absl::StrAppend(&body, "<h1 class=\"", std::string(name_of(report.verdict)), "\">",
                  escape_html(headline), "</h1>\n");
  if (report.counterexample) {
    absl::StrAppend(
        &body, "<p class=\"explanation\">", escape_html(report.counterexample->explanation),
        "</p>\n", draw(internal::lay_out(report, 1000)),
        "<h2>Schedule</h2>\n<p>To repeat this run, give this to <code>--replay</code> or "
        "<code>waitless::replay</code>:</p>\n<p><code>",
        escape_html(report.counterexample->schedule), "</code></p>\n<h2>Search</h2>\n");
  }
  body += "<table>\n";
  for (const auto& [label, text] : internal::summary_of(report))
    absl::StrAppend(&body, "<tr><th>", label, "</th><td>", escape_html(text), "</td></tr>\n");
  body += "</table>";
  return internal::html_page((name.empty() ? "" : name + ": ") + headline, timeline_style, body);
}

}  // namespace waitless
