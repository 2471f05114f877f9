// `waitless history`: is a recorded history linearizable?

#include <cerrno>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <system_error>

#include "waitless/experiments/command/command.h"
#include "waitless/proofs/history/check.h"

namespace waitless::command {
namespace {

Json history_call_json(const History& history, std::size_t index) {
  return {{"index", index},
          {"line", history.line(index)},
          {"process", history[index].process},
          {"text", history.text(index)}};
}

Json history_calls_json(const History& history, const std::vector<std::size_t>& indices) {
  Json calls = Json::array();
  for (const std::size_t index : indices) calls.push_back(history_call_json(history, index));
  return calls;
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
        {"FILE", &file_, "Jepsen's EDN or text log, JSON or JSON Lines; - for standard input",
         true},
        {"--model", &model_, "What the object should behave like", true, history_models()},
        {"--initial", &initial_, "Its first state, in EDN or JSON"},
        {"--linearization", &shows_order_, "If it holds, print the operations in a legal order"},
    };
  }

  Exit run(Output& output) override {
    require_other_file(output.page(), file_);
    const std::string title = file_ == "-" ? "standard input" : file_;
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
  [[nodiscard]] History read(const Limits& limits) const {
    if (file_ == "-") return read_history(std::cin, limits);
    std::error_code ignored;
    if (std::filesystem::is_directory(file_, ignored)) throw InputError("it is a folder");
    std::ifstream file(file_, std::ios::binary);
    if (!file) throw InputError("cannot be opened: " + std::generic_category().message(errno));
    return read_history(file, limits);
  }

  HistoryReport read_and_check(Output& output) const {
    const auto start = std::chrono::steady_clock::now();
    Limits limits = output.limits();
    const History history = read(limits);
    for (const std::string& warning : history.warnings()) output.warn(warning);
    if (limits.time) {
      // In whole tenths of a second, so that a quick read leaves the limit as the user gave it.
      using Tenths = std::chrono::duration<std::int64_t, std::deci>;
      *limits.time -= std::min<std::chrono::duration<double>>(
          *limits.time, std::chrono::floor<Tenths>(std::chrono::steady_clock::now() - start));
    }
    return check_history(history, model_, {.limits = limits}, initial_);
  }

  [[nodiscard]] std::string text_of(const HistoryReport& report) const {
    std::ostringstream out;
    out << report;
    if (!shows_order_) return out.str();
    for (const std::size_t call : report.order) {
      out << "line " << report.history.line(call) << ", process " << report.history[call].process
          << ": " << report.history.text(call) << '\n';
    }
    return out.str();
  }

  [[nodiscard]] Json json_of(const HistoryReport& report) const {
    const History& history = report.history;
    Json fields = {{"verdict", name_of(report.verdict)},
                   {"model", model_},
                   {"operations", history.size()},
                   {"parts", report.parts},
                   {"monitored", report.monitored}};
    if (report.verdict == Verdict::inconclusive) fields["reason"] = report.reason;
    if (report && shows_order_) fields["linearization"] = history_calls_json(history, report.order);
    if (const auto& violation = report.violation) {
      fields["violation"] = {{"operation", history_call_json(history, violation->call)},
                             {"states", violation->states},
                             {"all_states", violation->all_states},
                             {"involved", history_calls_json(history, violation->involved)}};
    }
    return fields;
  }

  std::string file_;
  std::string model_;
  std::optional<std::string> initial_;
  bool shows_order_ = false;
};

const Registration<HistoryCommand> history_command;

}  // namespace
}  // namespace waitless::command
