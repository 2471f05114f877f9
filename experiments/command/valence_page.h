// The page of `waitless valence --html`.

#ifndef WAITLESS_EXPERIMENTS_COMMAND_VALENCE_PAGE_H_
#define WAITLESS_EXPERIMENTS_COMMAND_VALENCE_PAGE_H_

#include <string>

#include "waitless/proofs/valence.h"

namespace waitless::command {

// `text` is the graph as the command prints it. Throws InputError if Graphviz is missing.
std::string valence_page(const std::string& name, const ValenceGraph& graph,
                         const std::string& text);

}  // namespace waitless::command

#endif  // WAITLESS_EXPERIMENTS_COMMAND_VALENCE_PAGE_H_
