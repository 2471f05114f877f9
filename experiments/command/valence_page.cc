#include "waitless/experiments/command/valence_page.h"

#include <algorithm>
#include <cstddef>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "waitless/experiments/command/graphviz.h"
#include "waitless/proofs/internal/html.h"
#include "waitless/proofs/internal/valence_picture.h"

namespace waitless::command {
namespace {

constexpr std::size_t most_mapped = 150;

constexpr const char* valence_style = R"(
p { max-width: 52rem; }
.graph { overflow: auto; margin: 1.2rem 0; }
.legend td { border: 0; padding: .12rem .7rem .12rem 0; }
.legend span { display: block; padding: 0 .6rem; border: 1px solid #8a93a3; text-align: center; font-size: 13px; font-weight: 600; }
)";

std::size_t count_states(const ValenceGraph& graph, bool (*is_such)(const ValenceGraph::State&)) {
  return static_cast<std::size_t>(std::ranges::count_if(graph.states, is_such));
}

std::string valence_summary(const ValenceGraph& graph, std::size_t bivalent) {
  std::vector<std::string> proposals;
  proposals.reserve(graph.inputs.size());
  for (const std::string& input : graph.inputs)
    proposals.push_back(absl::StrCat("T", proposals.size(), " proposes ", input));
  const std::string html =
      "<p>Thread " + internal::escape_html(absl::StrJoin(proposals, ", ")) + ". ";
  if (!graph.stopped.empty()) {
    return absl::StrCat(
        html, "<b class=\"inconclusive\">Inconclusive: ", internal::escape_html(graph.stopped),
        ".</b> States seen: ", graph.states.size(), ", at least ", bivalent,
        " of them bivalent. The others may be bivalent too.</p>\n");
  }
  return absl::StrCat(
      html, "States: ", graph.states.size(), ". Bivalent: ", bivalent,
      ". Critical: ", std::ranges::count(graph.states, true, &ValenceGraph::State::critical), ".",
      count_states(graph, internal::disagrees) == 0
          ? ""
          : " <b class=\"violated\">Some run ends with two decisions.</b>",
      "</p>\n");
}

std::string valence_legend(const ValenceGraph& graph) {
  std::string html = "<table class=\"legend\">\n";
  const auto add = [&](const char* colour, const std::string& term, const std::string& meaning) {
    absl::StrAppend(&html, "<tr><td><span style=\"background: ", colour, "\">",
                    internal::escape_html(term), "</span></td><td>", internal::escape_html(meaning),
                    "</td></tr>\n");
  };
  add(internal::bivalent_colour, "bivalent", "More than one value can still be decided.");
  if (std::ranges::any_of(graph.states, &ValenceGraph::State::critical)) {
    add(internal::critical_colour, "critical",
        "It is bivalent, and whichever thread moves next fixes the decision.");
  }
  if (count_states(graph, internal::disagrees) != 0)
    add(internal::disagreeing_colour, "disagreement",
        "The run is over, with more than one decision.");
  for (const std::string& decision : graph.states.front().decisions) {
    const std::vector<std::string> only = {decision};
    if (std::ranges::count(graph.states, only, &ValenceGraph::State::decisions) == 0) continue;
    add(internal::colour_of_decision(graph, decision),
        internal::valence_name(graph, {.decisions = only, .moves = {}}),
        absl::StrCat("Only ", decision, graph.stopped.empty() ? " can" : " was seen to",
                     " be decided. All such states are folded into one node."));
  }
  return html + "</table>\n";
}

std::string outline_caption(const ValenceGraph& graph, const internal::ValenceOutline& outline,
                            std::size_t bivalent) {
  if (bivalent == 0) return "No bivalent state was found, so there is no move to show.";
  const std::string cards =
      " A card lists the move that each thread is about to make. A white move keeps the state "
      "bivalent, and a coloured one leads into the node of that colour.";
  if (outline.states.size() == bivalent)
    return absl::StrCat("Every bivalent state", graph.stopped.empty() ? "" : " that was seen",
                        " is drawn.", cards);
  if (outline.ends == 0)
    return absl::StrCat("The first ", outline.states.size(), " bivalent states are drawn.", cards);
  const bool has_critical = std::ranges::any_of(
      outline.states, [&](std::size_t number) { return graph.states[number].critical; });
  return absl::StrCat(
      "There are too many bivalent states to show each with its moves, so the picture follows ",
      outline.ends == 1 ? "a shortest way" : "a few shortest ways",
      has_critical ? " to a critical state." : " to a disagreement.", cards);
}

}  // namespace

std::string valence_page(const std::string& name, const ValenceGraph& graph,
                         const std::string& text) {
  const std::string title = "Valence of " + name;
  const internal::ValenceOutline outline = internal::outline_of(graph);
  const std::size_t bivalent =
      count_states(graph, [](const ValenceGraph::State& state) { return state.is_bivalent(); });
  std::string body = absl::StrCat(
      "<h1>", internal::escape_html(title), "</h1>\n", valence_summary(graph, bivalent),
      valence_legend(graph), "<p>", outline_caption(graph, outline, bivalent),
      "</p>\n<div class=\"graph\">", draw_svg(internal::draw_outline(graph, outline)), "</div>\n");
  if (outline.states.size() < bivalent && bivalent <= most_mapped) {
    absl::StrAppend(&body, "<h2>All bivalent states</h2>\n<p>Under a state's number, each thread ",
                    "that can move has the colour of its move. What is drawn above is bold.</p>\n",
                    "<div class=\"graph\">", draw_svg(internal::draw_map(graph, outline)),
                    "</div>\n");
  }
  absl::StrAppend(&body, "<h2>As text</h2>\n<pre>", internal::escape_html(text), "</pre>");
  return internal::html_page(title, valence_style, body);
}

}  // namespace waitless::command
