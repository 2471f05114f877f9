// A report as one page. The tables are markup; charts.js draws from the JSON beside them.

#include <absl/strings/str_replace.h>

#include <string>

#include "waitless/experiments/lab/internal/output/scripts.h"
#include "waitless/experiments/lab/internal/output/summary.h"
#include "waitless/experiments/lab/internal/output/tables.h"
#include "waitless/experiments/lab/report.h"
#include "waitless/proofs/internal/html.h"

namespace waitless::lab {
namespace {

using internal::escape_html;

constexpr const char* page_style = R"(
body { max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
#charts { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 1rem 2rem; }
#charts h2, #charts .wide { grid-column: 1 / -1; margin-bottom: 0; }
@media (max-width: 50rem) { #charts { display: block; } }
.chart { position: relative; }
.table { overflow-x: auto; }
td { font-size: 13px; font-variant-numeric: tabular-nums; white-space: nowrap; }
th { font-size: 13px; }
summary { cursor: pointer; padding: .15rem 0; }
select { font: inherit; max-width: 100%; }
.alone { margin: 0; max-width: none; }
)";

std::string markup_of(const internal::bench::Table& table) {
  std::string markup = "<div class=table><table>\n";
  std::string tag = "th";
  for (const std::vector<std::string>& row : table.rows) {
    markup += "<tr>";
    for (const std::string& text : row) {
      const bool bad = text == "MISSED" || text.starts_with("FAILED");
      markup.append("<")
          .append(tag)
          .append(bad ? " class=violated>" : ">")
          .append(escape_html(text));
    }
    markup += "\n";
    tag = "td";
  }
  return markup + "</table></div>\n";
}

std::string folded(const std::vector<internal::bench::Table>& tables) {
  std::string markup;
  for (const internal::bench::Table& table : tables)
    markup += "<details><summary>" + escape_html(table.caption) + "</summary>\n" +
              markup_of(table) + "</details>\n";
  return markup;
}

}  // namespace

std::string Report::html() const {
  namespace bench = internal::bench;
  const auto [machine, method] = bench::describe_conditions(conditions);
  std::string body = "<h1>What wait-freedom costs</h1>\n<p class=muted>" + escape_html(machine) +
                     "<br>" + escape_html(method) + "</p>\n";
  for (const std::string& warning : warnings)
    body += "<p class=violated>Warning: " + escape_html(warning) + "</p>\n";
  const bench::Summary summary = bench::summarize(*this);
  if (summary.table.rows.size() > 1)
    body += "<h2>" + escape_html(summary.table.caption) + "</h2>\n" + markup_of(summary.table);
  for (const std::string& note : summary.notes)
    body += "<p class=muted>" + escape_html(note) + "</p>\n";
  body += "<div id=charts></div>\n";
  for (const bench::Table& table : bench::overview_tables(*this))
    body += "<h2>" + escape_html(table.caption) + "</h2>\n" + markup_of(table);
  if (!deadlines.empty())
    body +=
        "<h2>A thread with a deadline</h2>\n<p class=muted>One thread updates without rest. "
        "Another "
        "sleeps and wakes to call. Heap calls, copies, replays and system calls are those inside "
        "each of its calls, past the first.</p>\n" +
        folded(bench::deadline_tables(*this));
  if (!results.empty())
    body +=
        "<h2>Every figure</h2>\n<p class=muted>Overhead is the bare class's throughput on one "
        "thread over the subject's. Latency counts from when a call was due. Fairness is the "
        "slowest thread's calls over an even share. Copies, replays and helps are for each "
        "call.</p>\n";
  body += folded(bench::result_tables(*this));
  if (*bench::chart_library == '\0') {
    body +=
        "<p class=muted>There are no charts: Chart.js was not installed when this was built.</p>";
  } else {
    body += "<script type=application/json id=run>" +
            absl::StrReplaceAll(json(), {{"<", "\\u003c"}}) + "</script>\n<script>" +
            bench::chart_library + "</script>\n<script>" + bench::chart_script + "</script>";
  }
  return internal::html_page("What wait-freedom costs", page_style, body);
}

}  // namespace waitless::lab
