// One verb of the `waitless` command. It is added by one source file that holds:
//
//   const Registration<Mine> mine;

#ifndef WAITLESS_EXPERIMENTS_COMMAND_COMMAND_H_
#define WAITLESS_EXPERIMENTS_COMMAND_COMMAND_H_

#include <concepts>
#include <memory>
#include <string>
#include <vector>

#include "waitless/experiments/command/flags.h"
#include "waitless/experiments/command/output.h"
#include "waitless/proofs/verdict.h"

namespace waitless::command {

enum class Exit : int { done = 0, violated = 1, bad_input = 2, inconclusive = 3 };

Exit exit_for(Verdict verdict);

struct About {
  std::string name;
  std::string summary;
  int rank = 0;           // Its place in the help.
  bool draws = false;     // It writes its own page for --html.
  bool searches = false;  // It takes --time-limit, --memory-limit and --jobs.
};

class Command {
 public:
  virtual ~Command() = default;

  [[nodiscard]] virtual About about() const = 0;
  virtual std::vector<Flag> flags() { return {}; }

  // An exception is reported as bad input.
  virtual Exit run(Output& output) = 0;
};

std::vector<std::unique_ptr<Command>>& commands();

template <std::derived_from<Command> Verb>
struct Registration {
  Registration() noexcept { commands().push_back(std::make_unique<Verb>()); }
};

}  // namespace waitless::command

#endif  // WAITLESS_EXPERIMENTS_COMMAND_COMMAND_H_
