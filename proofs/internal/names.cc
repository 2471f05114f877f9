#include "waitless/proofs/internal/names.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "waitless/proofs/internal/mix.h"

namespace waitless::internal {
namespace {

// Takes subscripts, argument lists and the final `.` or `->` off an expression, and gives its last
// identifier.
std::string_view last_identifier(std::string_view text) {
  text.remove_suffix(text.ends_with("->") ? 2 : 1);
  for (int depth = 0; !text.empty() && (depth > 0 || text.back() == ']' || text.back() == ')');
       text.remove_suffix(1)) {
    if (text.back() == ']' || text.back() == ')') ++depth;
    if (text.back() == '[' || text.back() == '(') --depth;
  }
  std::size_t begin = text.size();
  while (begin > 0 && (absl::ascii_isalnum(static_cast<unsigned char>(text[begin - 1])) ||
                       text[begin - 1] == '_'))
    --begin;
  text.remove_prefix(begin);
  if (text.ends_with('_')) text.remove_suffix(1);
  return text;
}

// A relative path is from the build directory, which is likely to hold this program.
std::filesystem::path locate(const std::filesystem::path& source) {
  std::error_code error;
  std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", error);
  while (source.is_relative() && folder.has_relative_path()) {
    folder = folder.parent_path();
    if (std::filesystem::exists(folder / source, error)) return folder / source;
  }
  return source;
}

}  // namespace

std::string name_in_line(std::string_view line, std::string_view member, std::size_t column) {
  const std::string call = std::string(member) + "(";
  std::string name;
  std::size_t best = std::string_view::npos;
  for (std::size_t at = line.find(call); at != std::string_view::npos;
       at = line.find(call, at + 1)) {
    const std::string_view before = line.substr(0, at);
    if (!before.ends_with('.') && !before.ends_with("->")) continue;
    // Compilers point at the parenthesis, or at some place before it.
    const std::size_t open = at + call.size();
    const std::size_t distance = open >= column ? open - column : line.size() + column - open;
    if (distance >= best) continue;
    best = distance;
    name = last_identifier(before);
  }
  return name;
}

std::string Names::in_source(const Row& row) {
  const auto [file, is_new] = files_.try_emplace(row.site.file_name());
  if (is_new) {
    std::ifstream in(locate(file->first));
    for (std::string line; std::getline(in, line);) file->second.push_back(line);
  }
  if (row.site.line() == 0 || row.site.line() > file->second.size()) return "";
  const std::string& line = file->second[row.site.line() - 1];
  const std::string name = name_in_line(line, row.member, row.site.column());
  // A wrapper may show its step under another name than that of its member.
  return name.empty() ? name_in_line(line, "apply", row.site.column()) : name;
}

std::map<std::uint32_t, std::string> Names::of_variables(Execution& execution) {
  Machine& machine = execution.machine();
  std::map<std::uint32_t, std::string> names;
  if (execution.definition().safety == Safety::mutual_exclusion)
    names = {{0, "guarded_data"}, {1, "critical_section"}};
  if (execution.fault() && execution.fault()->variable != no_index)
    names.try_emplace(execution.fault()->variable);
  for (const Row& row : machine.rows()) {
    if (row.variable != no_index && names[row.variable].empty())
      names[row.variable] = in_source(row);
  }
  std::map<std::string, std::vector<std::uint32_t>> namesakes;
  for (auto& [variable, name] : names) {
    if (name.empty()) name = "var";
    const Arena::Block* block =
        machine.arena().find(number_of(machine.variables().all()[variable].address));
    if (block != nullptr && block->number != 0) name = absl::StrCat("@", block->number, ".", name);
    namesakes[name].push_back(variable);
  }
  for (const auto& [name, variables] : namesakes) {
    for (std::size_t rank = 0; variables.size() > 1 && rank < variables.size(); ++rank)
      absl::StrAppend(&names[variables[rank]], "#", rank + 1);
  }
  return names;
}

}  // namespace waitless::internal
