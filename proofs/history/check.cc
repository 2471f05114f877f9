#include "waitless/proofs/history/check.h"

#include "waitless/proofs/history/internal/checker.h"
#include "waitless/proofs/history/internal/models.h"

namespace waitless {

std::vector<std::string> history_models() { return internal::history::model_names(); }

HistoryReport check_history(const History& history, std::string_view model,
                            const HistoryOptions& options,
                            const std::optional<std::string>& initial) {
  internal::Budget budget(options.limits, internal::history::checking_status);
  const auto built_in = internal::history::make_model(model, history.log(), initial);
  return internal::history::check_model(history, *built_in, budget, {.explain = options.explain});
}

}  // namespace waitless
