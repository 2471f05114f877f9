#include "waitless/proofs/internal/valence_picture.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "waitless/proofs/internal/html.h"

namespace waitless::internal {
namespace {

// For an HTML-like label, in which Graphviz also gives backslashes a meaning.
std::string label_text(std::string text) {
  constexpr std::size_t longest = 60;
  if (std::size_t end = longest; text.size() > end) {
    while (end > 0 && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U) --end;
    text = text.substr(0, end) + "…";
  }
  std::ranges::replace_if(text, [](unsigned char each) { return each < ' '; }, ' ');
  return absl::StrReplaceAll(escape_html(text), {{"\\", "\\\\"}, {"]", "&#93;"}});
}

std::string step_label(const ValenceGraph::Move& move) {
  return move.text.empty() ? "a step" : label_text(move.text);
}

class ValencePainter {
 public:
  ValencePainter(const ValenceGraph& graph, const char* id, const char* spacing) : graph_(graph) {
    absl::StrAppend(&dot_, "digraph ", id, " {\n  id=", id, "; ", spacing, R"(
  node [shape=plain, fontname="Helvetica", fontsize=11, fontcolor="#1c2330"];
  edge [fontname="Helvetica", fontsize=10, color="#5c6678", arrowsize=0.7];
)");
  }

  void add_card(std::size_t number) {
    const ValenceGraph::State& state = graph_.states[number];
    std::string rows =
        absl::StrCat(R"(<tr><td colspan="2" align="left" bgcolor=")", header_colour(state), "\">",
                     number == 0 ? "initial state" : absl::StrCat("state ", number),
                     R"(</td><td align="right" bgcolor=")", header_colour(state), "\"><b>",
                     kind_of(state), "</b></td></tr>");
    for (const ValenceGraph::Move& move : state.moves) {
      const ValenceGraph::State& target = graph_.states[move.target];
      const std::string cell = absl::StrCat("<td bgcolor=\"", move_colour(move), "\" align=");
      absl::StrAppend(&rows, "<tr>", cell, "\"left\"><b>T", move.thread, "</b></td>", cell,
                      "\"left\">", step_label(move), "</td>", cell, "\"right\">",
                      target.is_bivalent() ? " " : label_text(valence_name(graph_, target)),
                      "</td></tr>");
    }
    if (disagrees(state)) {
      absl::StrAppend(&rows, "<tr><td colspan=\"3\">the threads decided ",
                      label_text(absl::StrJoin(state.decisions, " and ")), "</td></tr>");
    }
    add_table(number, "cellpadding=\"4\"", rows, is_last_bivalent(state));
  }

  // The number, over a cell for each thread in the colour of its move.
  void add_badge(std::size_t number, bool is_marked) {
    const ValenceGraph::State& state = graph_.states[number];
    std::string rows = absl::StrCat("<tr><td colspan=\"", graph_.inputs.size(), "\" bgcolor=\"",
                                    header_colour(state), "\">", number, "</td></tr><tr>");
    for (std::size_t thread = 0; thread < graph_.inputs.size(); ++thread) {
      const auto move = std::ranges::find(state.moves, thread, &ValenceGraph::Move::thread);
      absl::StrAppend(&rows, R"(<td width="14" height="12" bgcolor=")",
                      move == state.moves.end() ? "#ffffff" : move_colour(*move),
                      R"("><font point-size="8">)",
                      move == state.moves.end() ? " " : absl::StrCat(thread), "</font></td>");
    }
    add_table(number, "cellpadding=\"1\"", rows + "</tr>", is_marked);
  }

  void add_way(const ValenceOutline::Way& way) {
    constexpr std::size_t most_listed = 30;
    std::string rows;
    for (std::size_t i = 0; i < std::min(way.moves.size(), most_listed); ++i) {
      absl::StrAppend(&rows, "<tr><td> <b>T", way.moves[i]->thread, "</b></td>");
      // A single move stands on the card.
      if (way.moves.size() > 1)
        absl::StrAppend(&rows, "<td align=\"left\">", step_label(*way.moves[i]), "</td>");
      rows += "</tr>";
    }
    if (way.moves.size() > most_listed) {
      absl::StrAppend(&rows, "<tr><td colspan=\"2\">and ", way.moves.size() - most_listed,
                      " more</td></tr>");
    }
    add_arrow(way.from, way.moves.back()->target,
              R"(label=<<table border="0" cellspacing="0">)" + rows + "</table>>");
  }

  void add_arrow(std::size_t from, std::size_t to, const std::string& attributes) {
    absl::StrAppend(&dot_, "  ", from, " -> ", to, " [", attributes, "];\n");
  }

  // Only critical states get arrows to them. The others' moves have their colours.
  void add_folded_states(const std::set<std::size_t>& drawn) {
    const std::vector<std::string>& decisions = graph_.states.front().decisions;
    std::string all;
    for (std::size_t index = 0; index < decisions.size(); ++index) {
      const std::string node = absl::StrCat("decides", index);
      if (!add_folded(node, decisions[index])) continue;
      absl::StrAppend(&all, node, "; ");
      for (const std::size_t number : drawn) {
        if (graph_.states[number].critical) add_deciding_arrow(number, node, decisions[index]);
      }
    }
    absl::StrAppend(&dot_, "  {rank=sink; ", all, "}\n");
  }

  std::string finish() && { return std::move(dot_) + "}\n"; }

 private:
  static const char* kind_of(const ValenceGraph::State& state) {
    if (disagrees(state)) return "disagreement";
    return state.critical ? "critical" : "bivalent";
  }

  static const char* header_colour(const ValenceGraph::State& state) {
    if (disagrees(state)) return disagreeing_colour;
    return state.critical ? critical_colour : bivalent_colour;
  }

  [[nodiscard]] const char* move_colour(const ValenceGraph::Move& move) const {
    const std::vector<std::string>& decisions = graph_.states[move.target].decisions;
    return decisions.size() == 1 ? colour_of_decision(graph_, decisions.front()) : "#ffffff";
  }

  void add_table(std::size_t number, const char* padding, const std::string& rows, bool is_bold) {
    absl::StrAppend(&dot_, "  ", number, R"( [label=<<table cellborder="0" cellspacing="0" )",
                    padding, is_bold ? R"( border="2" color="#1c2330">)" : R"( color="#8a93a3">)",
                    rows, "</table>>];\n");
  }

  // False if no state has only that decision.
  bool add_folded(const std::string& node, const std::string& decision) {
    const std::vector<std::string> only = {decision};
    const auto first = std::ranges::find(graph_.states, only, &ValenceGraph::State::decisions);
    if (first == graph_.states.end()) return false;
    const auto count = std::ranges::count(graph_.states, only, &ValenceGraph::State::decisions);
    absl::StrAppend(&dot_, "  ", node,
                    R"( [shape=box, style="rounded,filled", color="#8a93a3", margin="0.25,0.1")",
                    ", fillcolor=\"", colour_of_decision(graph_, decision), "\", label=<<b>",
                    label_text(valence_name(graph_, *first)), "</b><br/>", count,
                    count == 1 ? " state" : " states",
                    first == graph_.states.begin() ? ", from the initial one on" : "",
                    std::ranges::count(graph_.inputs, decision) == 0
                        ? "<br/>validity fails: no thread proposed it"
                        : "",
                    ">];\n");
    return true;
  }

  void add_deciding_arrow(std::size_t from, const std::string& node, const std::string& decision) {
    std::vector<std::string> threads;
    for (const ValenceGraph::Move& move : graph_.states[from].moves) {
      if (std::ranges::count(graph_.states[move.target].decisions, decision) != 0)
        threads.push_back(absl::StrCat("T", move.thread));
    }
    if (threads.empty()) return;
    absl::StrAppend(&dot_, "  ", from, " -> ", node, " [penwidth=2, label=< <b>",
                    absl::StrJoin(threads, ", "), "</b> >];\n");
  }

  const ValenceGraph& graph_;
  std::string dot_;
};

}  // namespace

const char* colour_of_decision(const ValenceGraph& graph, const std::string& decision) {
  constexpr std::array fills = {"#cfe0fb", "#d3efd9", "#eadcf7", "#fde3cf"};
  const std::vector<std::string>& all = graph.states.front().decisions;
  return fills[static_cast<std::size_t>(std::ranges::find(all, decision) - all.begin()) %
               fills.size()];
}

std::string valence_name(const ValenceGraph& graph, const ValenceGraph::State& state) {
  if (state.decisions.empty()) return "undecided";
  if (state.is_bivalent()) return "bivalent";
  return state.decisions.front() + (graph.stopped.empty() ? "-valent" : "-valent so far");
}

std::string draw_outline(const ValenceGraph& graph, const ValenceOutline& outline) {
  ValencePainter painter(graph, "outline", "nodesep=0.3; ranksep=0.35;");
  for (const std::size_t number : outline.states) painter.add_card(number);
  for (const ValenceOutline::Way& way : outline.ways) painter.add_way(way);
  painter.add_folded_states(outline.states);
  return std::move(painter).finish();
}

std::string draw_map(const ValenceGraph& graph, const ValenceOutline& outline) {
  ValencePainter painter(graph, "map", "rankdir=LR; nodesep=0.14; ranksep=0.45;");
  std::set<const ValenceGraph::Move*> marked;
  for (const ValenceOutline::Way& way : outline.ways)
    marked.insert(way.moves.begin(), way.moves.end());
  for (std::size_t number = 0; number < graph.states.size(); ++number) {
    if (!graph.states[number].is_bivalent()) continue;
    painter.add_badge(number, outline.states.contains(number));
    for (const ValenceGraph::Move& move : graph.states[number].moves) {
      if (!graph.states[move.target].is_bivalent()) continue;
      painter.add_arrow(number, move.target,
                        marked.contains(&move) ? R"(color="#1c2330", penwidth=2, weight=4)"
                                               : R"(color="#b4bbc8", arrowsize=0.5)");
    }
  }
  return std::move(painter).finish();
}

}  // namespace waitless::internal
