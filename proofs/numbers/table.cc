#include "waitless/proofs/numbers/table.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/input_error.h"
#include "waitless/proofs/numbers/internal/names.h"

namespace waitless {
namespace {

void require_distinct_names(const std::vector<std::string>& names, const std::string& kind) {
  internal::numbers::Names seen;
  for (const std::string& name : names) {
    if (name.empty() && kind != "response") throw InputError("one " + kind + " has no name");
    if (name.size() > TransitionTable::max_name_bytes) {
      throw InputError(absl::StrCat("the name of one ", kind, " is past the limit of ",
                                    TransitionTable::max_name_bytes, " bytes"));
    }
    if (const std::size_t before = seen.size(); seen.add(name) != before) {
      throw InputError("two " + kind + "s are named " + internal::numbers::shown(name));
    }
  }
}

}  // namespace

TransitionTable::TransitionTable(Contents contents)
    : contents_(std::make_shared<const Contents>(std::move(contents))) {
  if (states().empty() || operations().empty()) {
    throw InputError("a type needs at least one state and one operation");
  }
  const std::string problem = internal::numbers::size_problem(states().size(), operations().size());
  if (!problem.empty()) throw InputError(problem);
  if (contents_->steps.size() != states().size() * operations().size()) {
    throw InputError("a type needs one step for each state and operation");
  }
  for (const Step& each : contents_->steps) {
    if (each.next >= states().size() || each.response >= responses().size()) {
      throw InputError("a step names a state or a response that the type does not have");
    }
  }
  require_distinct_names(states(), "state");
  require_distinct_names(operations(), "operation");
  require_distinct_names(responses(), "response");
}

}  // namespace waitless
