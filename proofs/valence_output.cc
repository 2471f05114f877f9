#include <algorithm>
#include <ostream>
#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "waitless/proofs/internal/valence_picture.h"
#include "waitless/proofs/valence.h"

namespace waitless {
namespace {

std::string quoted_for_dot(const std::string& text) {
  return absl::StrCat(
      "\"",
      absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}, {"&", "&amp;"}}),
      "\"");
}

std::string node_for_dot(const ValenceGraph& graph, std::size_t number) {
  const ValenceGraph::State& state = graph.states[number];
  const char* fill = state.critical ? internal::critical_colour : "#ffffff";
  if (state.decisions.size() == 1)
    fill = internal::colour_of_decision(graph, state.decisions.front());
  const std::string label =
      absl::StrCat(number, number == 0 ? " (initial)" : "", "\n",
                   state.critical ? "critical" : internal::valence_name(graph, state));
  return absl::StrCat("  ", number, " [label=", quoted_for_dot(label), ", fillcolor=\"", fill, "\"",
                      state.critical ? ", penwidth=2" : "", "];\n");
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const ValenceGraph& graph) {
  constexpr std::size_t most_shown = 10;
  const auto bivalent = std::ranges::count_if(graph.states, &ValenceGraph::State::is_bivalent);
  const auto critical = static_cast<std::size_t>(
      std::ranges::count(graph.states, true, &ValenceGraph::State::critical));
  out << "inputs: " << absl::StrJoin(graph.inputs, ", ") << '\n';
  if (!graph.stopped.empty()) {
    return out << "inconclusive: " << graph.stopped << "\nseen: " << graph.states.size()
               << " states, at least " << bivalent << " of them bivalent\n";
  }
  out << graph.states.size() << " states: " << bivalent << " bivalent, "
      << std::ssize(graph.states) - bivalent << " univalent; " << critical
      << " critical\nthe initial state is " << internal::valence_name(graph, graph.states.front())
      << '\n';
  for (const std::string& decision : graph.states.front().decisions) {
    if (std::ranges::count(graph.inputs, decision) == 0)
      out << "validity fails: some run decides " << decision << '\n';
  }
  if (std::ranges::any_of(graph.states, internal::disagrees))
    out << "agreement fails: some run ends with two decisions\n";
  std::size_t shown = 0;
  for (std::size_t number = 0; number < graph.states.size() && shown < most_shown; ++number) {
    if (!graph.states[number].critical) continue;
    ++shown;
    out << "\ncritical state " << number << ", with these moves pending:\n";
    for (const ValenceGraph::Move& move : graph.states[number].moves) {
      out << "  thread " << move.thread << ": " << move.text << "  makes it "
          << internal::valence_name(graph, graph.states[move.target]) << '\n';
    }
  }
  if (critical > shown) out << "\nand " << critical - shown << " more critical states\n";
  return out;
}

std::string to_dot(const ValenceGraph& graph) {
  constexpr std::size_t most_drawn = 300;
  std::string dot =
      "digraph valence {\n  rankdir=LR; nodesep=0.4;\n  node [shape=box, style=\"rounded,filled\", "
      "fontname=\"Helvetica\", "
      "fontsize=11];\n"
      "  edge [fontname=\"Helvetica\", fontsize=10, color=\"#5c6678\"];\n";
  std::set<std::size_t> drawn = {0};
  bool is_partial = false;
  // Targets have higher numbers than their sources, so this visits what it adds.
  for (const std::size_t number : drawn) {
    const ValenceGraph::State& state = graph.states[number];
    dot += node_for_dot(graph, number);
    if (!state.is_bivalent()) continue;
    if (drawn.size() + state.moves.size() > most_drawn) {
      is_partial = true;
      continue;
    }
    for (const ValenceGraph::Move& move : state.moves) {
      drawn.insert(move.target);
      absl::StrAppend(&dot, "  ", number, " -> ", move.target, " [label=",
                      quoted_for_dot(absl::StrCat(" T", move.thread, ": ", move.text, " ")),
                      "];\n");
    }
  }
  if (is_partial)
    absl::StrAppend(&dot, "  labelloc=t; label=\"Only the first ", drawn.size(),
                    " states are drawn.\";\n");
  return dot + "}\n";
}

}  // namespace waitless
