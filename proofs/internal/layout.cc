#include "waitless/proofs/internal/layout.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace waitless::internal {

std::string headline(const Report& report) {
  if (report.counterexample) return "violated: " + report.violated();
  if (!report.holds()) return "inconclusive: " + report.reason;
  return report.exhaustive ? "holds, exhaustively" : "holds within these bounds";
}

std::vector<std::pair<std::string, std::string>> summary_of(const Report& report) {
  std::vector<std::pair<std::string, std::string>> lines = {{"claim", report.claim}};
  for (const char* subject :
       {"threads", "shard", "scenarios", "schedules", "memory", "crashes", "progress"}) {
    const auto bound = report.bounds.find(subject);
    if (bound != report.bounds.end() && (!report.counterexample || bound->first == "threads"))
      lines.emplace_back(*bound);
  }
  if (report.counterexample && report.basis != Basis::none) {
    lines.emplace_back("rests on", report.basis == Basis::cycle
                                       ? "a cycle: the run comes back to the same state"
                                       : "the step bound: no state was seen to repeat");
  }
  if (!report.counterexample && !report.worst_steps.empty()) {
    lines.emplace_back(report.basis == Basis::termination ? "worst steps" : "most steps seen",
                       absl::StrJoin(report.worst_steps, ", ", absl::PairFormatter(" ")));
  }
  lines.emplace_back("searched", absl::StrFormat("%d runs, %d steps, in %.2f s", report.runs,
                                                 report.steps, report.seconds));
  return lines;
}

Timeline lay_out(const Report& report, std::size_t max_lines) {
  const Counterexample& example = *report.counterexample;
  Timeline timeline;
  const bool has_main =
      std::ranges::any_of(example.events, [](const Event& event) { return !event.thread; });
  if (has_main) timeline.columns.emplace_back("main");
  for (std::size_t thread = 0; thread < example.scenario.threads.size(); ++thread)
    timeline.columns.push_back(absl::StrCat("thread ", thread));

  // The calls before the threads start only set the stage, so they are shown without their steps.
  const auto first = std::ranges::find_if(
      example.events, [](const Event& event) { return event.thread.has_value(); });
  const Event* const first_of_a_thread =
      first == example.events.end() ? example.events.data() : &*first;
  std::vector<Line>& lines = timeline.lines;
  const bool is_long = example.events.size() > max_lines;
  if (is_long) lines.push_back({.text = "plain accesses are left out"});
  for (const Event& event : example.events) {
    if (example.loop_begins && &event == &example.events[*example.loop_begins]) {
      lines.push_back({.text = report.basis == Basis::cycle
                                   ? "the cycle begins"
                                   : "from here the threads take the same turns again and again"});
    }
    const bool is_access = event.kind == Event::Kind::step || event.kind == Event::Kind::plain;
    if (is_access && !event.thread && !event.at_fault && &event < first_of_a_thread) continue;
    if (is_long && event.kind == Event::Kind::plain && !event.at_fault) continue;
    const std::string place =
        event.line == 0
            ? ""
            : absl::StrCat(event.file.substr(event.file.rfind('/') + 1), ":", event.line);
    lines.push_back(
        {&event, event.thread ? *event.thread + (has_main ? 1 : 0) : 0, event.text, place});
  }
  if (example.loop_begins)
    lines.push_back(
        {.text = report.basis == Basis::cycle ? "the cycle ends where it began" : "and so on"});
  if (lines.size() > max_lines) {
    const auto kept = static_cast<std::ptrdiff_t>(max_lines / 2);
    const std::string remark =
        absl::StrCat(lines.size() - (max_lines / 2 * 2), " lines are left out");
    lines.insert(lines.erase(lines.begin() + kept, lines.end() - kept), {.text = remark});
  }
  return timeline;
}

}  // namespace waitless::internal
