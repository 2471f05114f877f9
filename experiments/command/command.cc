#include "waitless/experiments/command/command.h"

namespace waitless::command {

Exit exit_for(Verdict verdict) {
  if (verdict == Verdict::holds) return Exit::done;
  return verdict == Verdict::violated ? Exit::violated : Exit::inconclusive;
}

std::vector<std::unique_ptr<Command>>& commands() {
  static std::vector<std::unique_ptr<Command>> all;
  return all;
}

}  // namespace waitless::command
