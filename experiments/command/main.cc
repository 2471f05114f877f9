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

#include "waitless/experiments/command/command.h"

namespace waitless::command {
namespace {

// CLI11 would take "-1" for the largest unsigned number.
std::string check_count(const std::string& text) {
  const bool fits = !text.empty() && text.size() <= 18 &&
                    text.find_first_not_of("0123456789") == std::string::npos;
  return fits ? "" : "'" + text + "' is not a whole number from 0 to 10^18";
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
  if (!flag.choices.empty()) option->check(CLI::IsMember(flag.choices));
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
  for (const std::unique_ptr<Command>& command : commands()) add_command(app, *command, common);
  if (argc > 1 && argv[1][0] != '-' &&
      std::ranges::none_of(commands(), [&](const std::unique_ptr<Command>& each) {
        return each->about().name == argv[1];
      })) {
    std::cerr << "error: '" << argv[1] << "' is not a verb of this build\n\n" << app.help();
    return Exit::bad_input;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? Exit::done : Exit::bad_input;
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
