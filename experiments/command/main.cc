// The `waitless` command: reads the arguments, and runs one verb.

#include <CLI/CLI.hpp>
#include <algorithm>
#include <exception>
#include <iostream>
#include <string>
#include <string_view>
#include <thread>
#include <type_traits>
#include <variant>
#include <vector>

#include "absl/strings/str_join.h"
#include "waitless/experiments/command/command.h"
#include "waitless/proofs/internal/suggestion.h"

namespace waitless::command {
namespace {

// CLI11 would take "-1" for the largest unsigned number.
std::string check_count(const std::string& text) {
  const bool fits = !text.empty() && text.size() <= 18 &&
                    text.find_first_not_of("0123456789") == std::string::npos;
  return fits ? "" : "'" + text + "' is not a whole number from 0 to 10^18";
}

CLI::Validator one_of(const std::vector<std::string>& choices) {
  const auto check = [choices](const std::string& given) -> std::string {
    if (std::ranges::count(choices, given) != 0) return "";
    return "there is no '" + given + "'." + internal::did_you_mean(given, choices) +
           " The choices are " + absl::StrJoin(choices, ", ") + ".";
  };
  return {check, "{" + absl::StrJoin(choices, ",") + "}"};
}

// For the first argument that the verb did not take and that is like one of its flags.
std::string suggest_flag(const CLI::App& verb) {
  std::vector<std::string> flags;
  for (const CLI::Option* option : verb.get_options()) flags.push_back(option->get_name());
  for (const std::string& extra : verb.remaining()) {
    if (!extra.starts_with("--")) continue;
    const std::string sentence = internal::did_you_mean(extra.substr(0, extra.find('=')), flags);
    if (!sentence.empty()) return sentence.substr(1) + "\n";
  }
  return "";
}

template <std::copyable Value>
CLI::Option* add_variable(CLI::App& app, const Flag& flag, Value& variable) {
  if constexpr (std::same_as<Value, bool>) {
    return app.add_flag(flag.name, variable, flag.help);
  } else {
    CLI::Option* option = app.add_option(flag.name, variable, flag.help);
    if constexpr (requires { variable.emplace_back(); }) option->delimiter(',');
    if constexpr (std::is_arithmetic_v<Value>) option->capture_default_str();
    if constexpr (std::same_as<Value, std::size_t> ||
                  std::same_as<Value, std::optional<std::size_t>> ||
                  std::same_as<Value, std::vector<std::size_t>>) {
      option->check(check_count);
    }
    return option;
  }
}

void add_flag(CLI::App& app, const Flag& flag) {
  CLI::Option* option = std::visit(
      [&]<std::copyable Value>(Value* variable) { return add_variable(app, flag, *variable); },
      flag.variable);
  option->required(flag.required);
  if (!flag.choices.empty()) option->check(one_of(flag.choices));
}

void add_command(CLI::App& app, Command& command, CommonFlags& common) {
  const About about = command.about();
  CLI::App& verb = *app.add_subcommand(about.name, about.summary);
  for (const Flag& flag : command.flags()) add_flag(verb, flag);
  add_flag(verb, {"--json", &common.json, "Print one JSON object"});
  add_flag(verb, {"--html", &common.html, "Write one self-contained page to this file"});
  if (!about.searches) return;
  add_flag(verb, {"--time-limit", &common.time_limit, "Give up after this many seconds"});
  add_flag(verb, {"--memory-limit", &common.memory_limit, "Give up past this many MiB"});
  add_flag(verb, {"--jobs", &common.jobs, "Threads that search"});
}

Exit run(int argc, char** argv) {
  CLI::App app("Checks and measures consensus protocols and concurrent objects.", "waitless");
  app.set_version_flag("--version", "waitless " WAITLESS_VERSION);
  app.footer("Exit status: 0 holds or done, 1 violated, 2 bad usage or input, 3 inconclusive.");
  app.require_subcommand(0, 1);
  CommonFlags common;
  common.jobs = std::max(1U, std::thread::hardware_concurrency());
  std::ranges::sort(commands(), {},
                    [](const std::unique_ptr<Command>& each) { return each->about().rank; });
  std::vector<std::string> verbs;
  for (const std::unique_ptr<Command>& command : commands()) {
    add_command(app, *command, common);
    verbs.push_back(command->about().name);
  }
  if (argc > 1 && argv[1][0] != '-' && std::ranges::count(verbs, argv[1]) == 0) {
    const std::string suggestion = internal::did_you_mean(argv[1], verbs);
    std::cerr << "error: '" << argv[1] << "' is not a verb of this build."
              << (suggestion.empty() ? "\n\n" + app.help() : suggestion + "\n");
    return Exit::bad_input;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (app.exit(error) == 0) return Exit::done;
    for (const CLI::App* verb : app.get_subcommands()) std::cerr << suggest_flag(*verb);
    return Exit::bad_input;
  }
  for (const std::unique_ptr<Command>& command : commands()) {
    if (!app.got_subcommand(command->about().name)) continue;
    Output output(common);
    const Exit exit = command->run(output);
    if (const About about = command->about(); output.wants_page() && !about.draws)
      output.write_printed_as_page(std::string("waitless ") + about.name);
    return exit;
  }
  std::cerr << app.help();
  return Exit::bad_input;
}

}  // namespace
}  // namespace waitless::command

int main(int argc, char** argv) {
  using waitless::command::Exit;
  try {
    return static_cast<int>(waitless::command::run(argc, argv));
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory\n";
    return static_cast<int>(Exit::inconclusive);
  } catch (const std::exception& error) {
    constexpr std::string_view prefix = "waitless: ";
    const std::string_view message = error.what();
    std::cerr << "error: " << message.substr(message.starts_with(prefix) ? prefix.size() : 0)
              << '\n';
    return static_cast<int>(Exit::bad_input);
  }
}
