#include "waitless/proofs/numbers/program.h"

#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/numbers/internal/names.h"

namespace waitless {
namespace {

// The statements from a node on, each on a line that starts with `indent`.
std::string statements(const Program& program, std::size_t index, const std::string& indent) {
  using internal::numbers::shown;
  const Program::Node& node = program.nodes[index];
  if (node.decision) return absl::StrCat(indent, "decide ", *node.decision ? 1 : 0, "\n");
  const Program::Object& object = program.objects[node.object];
  const std::string call =
      shown(object.name) + "." + shown(object.type.operations()[node.operation]);

  // Responses that lead to the same statements share a case.
  internal::numbers::Names bodies;
  std::vector<std::string> labels;
  for (const Program::Branch& branch : node.branches) {
    const std::size_t body = bodies.add(statements(program, branch.node, indent + "    "));
    labels.resize(bodies.size());
    absl::StrAppend(&labels[body], labels[body].empty() ? "" : " or ",
                    shown(object.type.responses()[branch.response]));
  }
  if (labels.size() == 1) {
    return absl::StrCat(indent, call, "\n", statements(program, node.branches[0].node, indent));
  }
  std::string text = absl::StrCat(indent, "switch ", call, "\n");
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const std::string& body = bodies.list()[i];
    const bool is_one_line = body.find('\n') + 1 == body.size();
    absl::StrAppend(&text, indent, "  case ", labels[i], ":",
                    is_one_line ? body.substr(indent.size() + 3) : "\n" + body);
  }
  return text;
}

}  // namespace

std::size_t Program::Node::after(TransitionTable::Id response) const {
  for (const Branch& branch : branches) {
    if (branch.response == response) return branch.node;
  }
  throw std::logic_error("waitless: a program got a response for which it has no branch");
}

std::string pseudocode(const Program& program) {
  std::string text;
  for (const Program::Object& object : program.objects) {
    absl::StrAppend(&text, "shared ", internal::numbers::shown(object.name), " = ",
                    internal::numbers::shown(object.type.states()[object.start]), "\n");
  }
  for (std::size_t thread = 0; thread < program.threads(); ++thread) {
    for (std::size_t input = 0; input < 2; ++input) {
      absl::StrAppend(&text, "thread ", thread, " with input ", input, ":\n",
                      statements(program, program.roots[thread][input], "  "));
    }
  }
  return text;
}

}  // namespace waitless
