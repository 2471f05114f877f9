#include "waitless/experiments/command/graphviz.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <memory>

#include "waitless/proofs/input_error.h"

namespace waitless::command {

std::string draw_svg(std::string_view dot) {
  const auto close = [](std::FILE* file) { static_cast<void>(std::fclose(file)); };
  const std::unique_ptr<std::FILE, decltype(close)> in(std::tmpfile());
  const std::unique_ptr<std::FILE, decltype(close)> out(std::tmpfile());
  if (!in || !out || std::fwrite(dot.data(), 1, dot.size(), in.get()) != dot.size() ||
      std::fseek(in.get(), 0, SEEK_SET) != 0) {
    throw InputError("cannot write a temporary file for Graphviz");
  }
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, fileno(in.get()), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&streams, fileno(out.get()), STDOUT_FILENO);
  std::string program = "dot";
  std::string format = "-Tsvg";
  const std::array<char*, 3> arguments = {program.data(), format.data(), nullptr};
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, program.c_str(), &streams, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0)
    throw InputError("drawing needs Graphviz's `dot`: install graphviz, or use --dot FILE");

  int status = 0;
  std::string svg;
  if (waitpid(child, &status, 0) == child && status == 0 &&
      std::fseek(out.get(), 0, SEEK_SET) == 0) {
    for (int byte = std::fgetc(out.get()); byte != EOF; byte = std::fgetc(out.get()))
      svg += static_cast<char>(byte);
  }
  const std::size_t start = svg.find("<svg");
  if (start == std::string::npos) throw InputError("Graphviz's `dot` failed");
  return svg.substr(start);
}

}  // namespace waitless::command
