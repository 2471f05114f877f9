// Draws a valence graph for a reader, in Graphviz's language.

#ifndef WAITLESS_PROOFS_INTERNAL_VALENCE_PICTURE_H_
#define WAITLESS_PROOFS_INTERNAL_VALENCE_PICTURE_H_

#include <cstddef>
#include <string>

#include "waitless/proofs/internal/valence_outline.h"
#include "waitless/proofs/valence.h"

namespace waitless::internal {

inline constexpr const char* bivalent_colour = "#e4e8ef";
inline constexpr const char* critical_colour = "#ffd966";
inline constexpr const char* disagreeing_colour = "#f6b3ac";

// Of the states from which only this value can be decided.
const char* colour_of_decision(const ValenceGraph& graph, const std::string& decision);

// "bivalent" or "1-valent". In a graph that was cut short, only the first is certain.
std::string valence_name(const ValenceGraph& graph, const ValenceGraph::State& state);

// A card for each state of the outline, with its pending moves, and one node for all the univalent
// states of each decision.
std::string draw_outline(const ValenceGraph& graph, const ValenceOutline& outline);

// Every bivalent state, small, with the outline's ways marked.
std::string draw_map(const ValenceGraph& graph, const ValenceOutline& outline);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_VALENCE_PICTURE_H_
