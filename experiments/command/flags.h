// How a command declares its arguments. It keeps CLI11, which is slow to compile, in one file.

#ifndef WAITLESS_EXPERIMENTS_COMMAND_FLAGS_H_
#define WAITLESS_EXPERIMENTS_COMMAND_FLAGS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace waitless::command {

struct Flag {
  // A bool is a switch, and a vector takes values separated by commas. The variable's value is the
  // default.
  using Variable =
      std::variant<bool*, std::string*, std::size_t*, double*, std::optional<std::string>*,
                   std::optional<std::size_t>*, std::optional<double>*, std::vector<std::string>*,
                   std::vector<std::size_t>*>;

  std::string name;  // "--threads", or "NAME" for a positional argument.
  Variable variable;
  std::string help;
  bool required = false;
  std::vector<std::string> choices = {};
};

}  // namespace waitless::command

#endif  // WAITLESS_EXPERIMENTS_COMMAND_FLAGS_H_
