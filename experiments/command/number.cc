// `waitless number`: the consensus number of one type.

#include "waitless/proofs/numbers/number.h"

#include <nlohmann/json.hpp>
#include <sstream>

#include "waitless/experiments/command/command.h"
#include "waitless/experiments/command/number_support.h"
#include "waitless/proofs/numbers/confirm.h"
#include "waitless/proofs/numbers/csv.h"
#include "waitless/proofs/numbers/hierarchy.h"

namespace waitless::command {
namespace {

class NumberCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {.name = "number",
            .summary = "Compute the consensus number of a type",
            .rank = 50,
            .draws = true,
            .searches = true};
  }

  std::vector<Flag> flags() override {
    return {
        {"TYPE", &type_, type_help(), true},
        {"--max-threads", &options_.max_threads, "Try up to this many threads (2 to 16)"},
        {"--cases", &options_.max_cases, "Show this many of the upper bound's cases of each size"},
        {"--check-threads", &check_threads_,
         "Check the protocol with at most this many threads; 0 for no check"},
        {"--export", &export_, "Write the type's table to this CSV file"}};
  }

  Exit run(Output& output) override {
    require_other_file(export_, type_);
    require_other_file(output.page(), type_);
    const TransitionTable type = load_type(type_, output);
    if (export_) write_file(*export_, to_csv(type));
    options_.limits = output.limits();
    const CheckedNumber checked = checked_number(type, options_, check_threads_);
    std::ostringstream text;
    if (!output.wants_json()) text << checked;
    output.print(text.str(), number_json(checked));
    if (output.wants_page()) output.write_page(to_html(std::vector{checked}));
    return exit_for(checked);
  }

 private:
  std::string type_;
  NumberOptions options_;
  std::size_t check_threads_ = 4;
  std::optional<std::string> export_;
};

const Registration<NumberCommand> number_command;

}  // namespace
}  // namespace waitless::command
