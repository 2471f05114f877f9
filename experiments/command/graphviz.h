// Draws a graph with Graphviz's `dot`, which must be on the PATH.

#ifndef WAITLESS_EXPERIMENTS_COMMAND_GRAPHVIZ_H_
#define WAITLESS_EXPERIMENTS_COMMAND_GRAPHVIZ_H_

#include <string>
#include <string_view>

namespace waitless::command {

// An <svg> element. Throws InputError if `dot` is missing or fails.
std::string draw_svg(std::string_view dot);

}  // namespace waitless::command

#endif  // WAITLESS_EXPERIMENTS_COMMAND_GRAPHVIZ_H_
