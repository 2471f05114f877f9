// `waitless history`: is a recorded history linearizable?

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <system_error>

#include "absl/strings/str_join.h"
#include "waitless/experiments/command/command.h"
#include "waitless/proofs/history/check.h"
#include "waitless/proofs/internal/suggestion.h"
#include "waitless/proofs/numbers/csv.h"

namespace waitless::command {
namespace {

Json history_process_json(const std::string& name) {
  std::int64_t number = 0;
  std::from_chars(name.data(), name.data() + name.size(), number);
  return name == std::to_string(number) ? Json(number) : Json(name);
}

Json history_call_json(const History& history, std::size_t index) {
  return {{"index", index},
          {"line", history.line(index)},
          {"process", history_process_json(history.process_name(index))},
          {"text", history.text(index)}};
}

Json history_calls_json(const History& history, const std::vector<std::size_t>& indices) {
  Json calls = Json::array();
  for (const std::size_t index : indices) calls.push_back(history_call_json(history, index));
  return calls;
}

Json history_violation_json(const History& history, const HistoryViolation& violation,
                            bool shows_order) {
  Json fields = {{"operation", history_call_json(history, violation.call)},
                 {"is_first", violation.is_first},
                 {"states", violation.states},
                 {"all_states", violation.all_states},
                 {"involved", history_calls_json(history, violation.involved)}};
  if (const std::optional<FailedCall>& write = violation.failed_write) {
    fields["failed_write"] = {{"line", write->line},
                              {"process", history_process_json(write->process)},
                              {"text", write->text}};
  }
  if (shows_order) fields["longest_order"] = history_calls_json(history, violation.longest_order);
  return fields;
}

std::ifstream open_history_input(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError("it is a folder");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot be opened: " + std::generic_category().message(errno));
  return file;
}

class HistoryCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {.name = "history",
            .summary = "Check that a recorded history is linearizable",
            .rank = 70,
            .draws = true,
            .searches = true};
  }

  std::vector<Flag> flags() override {
    return {
        {"FILE", &file_,
         "Jepsen's EDN or log, JSON or JSON Lines, plain or in gzip; - for standard input", true},
        {"--model", &model_, "What the object should behave like: " + model_choices(), true},
        {"--initial", &initial_, "Its first state, in EDN or JSON"},
        {"--independent", &options_.independent,
         "Values are pairs [key value], and each key is an object of its own"},
        {"--nil-read-is-unknown", &options_.nil_read_is_unknown,
         "A read of nil fits any state, as in Knossos"},
        {"--linearization", &shows_order_,
         "Print the operations in a legal order, or the longest such order if it is violated"},
    };
  }

  Exit run(Output& output) override {
    require_other_file(output.page(), file_);
    const std::string title = file_ == "-" ? "standard input" : file_;
    load_table(output);
    HistoryReport report;
    try {
      report = read_and_check(output);
    } catch (const HistoryLimitReached& limit) {
      report.reason = std::string(limit.what()) + " while reading";
    } catch (const std::bad_alloc&) {
      report.reason = "memory ran out";
    } catch (const InputError& error) {
      throw InputError(title + ": " + error.what());
    }
    output.print(output.wants_json() ? "" : text_of(report),
                 output.wants_json() ? json_of(report) : Json());
    if (output.wants_page()) output.write_page(to_html(report, title + " as a " + model_));
    return exit_for(report.verdict);
  }

 private:
  static std::string model_choices() {
    return absl::StrJoin(history_models(), ", ") + ", or a type's table, FILE.csv";
  }

  void warn(Output& output, const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) output.warn(warnings_.emplace_back(warning));
  }

  void load_table(Output& output) {
    if (std::ranges::count(history_models(), model_) > 0) return;
    if (std::error_code ignored; model_.find_first_of("./") == std::string::npos &&
                                 !std::filesystem::exists(model_, ignored)) {
      throw InputError("--model: there is no model '" + model_ + "'." +
                       internal::did_you_mean(model_, history_models()) + " There are " +
                       model_choices());
    }
    require_other_file(output.page(), model_);
    try {
      std::ifstream file = open_history_input(model_);
      table_ = read_relation(
          file, std::filesystem::path(model_).stem(),
          [&](std::string_view each) { warn(output, {model_ + ": " + std::string(each)}); });
    } catch (const InputError& error) {
      throw InputError(model_ + ": " + error.what());
    }
  }

  [[nodiscard]] History read(const Limits& limits) const {
    if (file_ == "-") return read_history(std::cin, limits);
    std::ifstream file = open_history_input(file_);
    return read_history(file, limits);
  }

  HistoryReport read_and_check(Output& output) {
    const auto start = std::chrono::steady_clock::now();
    Limits limits = output.limits();
    const History history = read(limits);
    warn(output, history.warnings());
    warn(output, history.left_out());
    if (limits.time) {
      // In whole tenths of a second, so that a quick read leaves the limit as the user gave it.
      using Tenths = std::chrono::duration<std::int64_t, std::deci>;
      *limits.time -= std::min<std::chrono::duration<double>>(
          *limits.time, std::chrono::floor<Tenths>(std::chrono::steady_clock::now() - start));
    }
    options_.limits = limits;
    HistoryReport report = table_ ? check_history(history, *table_, options_, initial_)
                                  : check_history(history, model_, options_, initial_);
    warn(output, report.warnings);
    return report;
  }

  [[nodiscard]] std::string text_of(const HistoryReport& report) const {
    std::ostringstream out;
    out << report;
    if (!shows_order_) return out.str();
    if (const auto& violation = report.violation) {
      out << "\nThe longest legal order" << (violation->is_first ? "" : " that was found")
          << (report.parts > 1 ? " on that key" : "")
          << (violation->longest_order.empty() ? " is empty.\n" : ":\n");
    }
    for (const std::size_t call :
         report.violation ? report.violation->longest_order : report.order) {
      out << "line " << report.history.line(call) << ", process "
          << report.history.process_name(call) << ": " << report.history.text(call) << '\n';
    }
    return out.str();
  }

  [[nodiscard]] Json json_of(const HistoryReport& report) const {
    const History& history = report.history;
    Json fields = {{"verdict", name_of(report.verdict)}, {"model", model_},
                   {"operations", history.size()},       {"parts", report.parts},
                   {"monitored", report.monitored},      {"warnings", warnings_}};
    if (report.verdict == Verdict::inconclusive) fields["reason"] = report.reason;
    if (report && shows_order_) fields["linearization"] = history_calls_json(history, report.order);
    if (report.violation) {
      fields["violation"] = history_violation_json(history, *report.violation, shows_order_);
    }
    return fields;
  }

  std::string file_;
  std::string model_;
  std::optional<std::string> initial_;
  HistoryOptions options_;
  bool shows_order_ = false;
  std::optional<TransitionRelation> table_;
  std::vector<std::string> warnings_;
};

const Registration<HistoryCommand> history_command;

}  // namespace
}  // namespace waitless::command
