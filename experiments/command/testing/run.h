// Runs the built command as a user would.

#ifndef WAITLESS_EXPERIMENTS_COMMAND_TESTING_RUN_H_
#define WAITLESS_EXPERIMENTS_COMMAND_TESTING_RUN_H_

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>

namespace waitless::test {

// A folder that goes when this does.
struct Scratch {
  Scratch() {
    std::string name = std::filesystem::temp_directory_path() / "waitless-XXXXXX";
    path = mkdtemp(name.data());
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::filesystem::remove_all(path); }

  std::string file(const std::string& name) const { return path / name; }

  std::string write(const std::string& name, const std::string& contents) const {
    std::ofstream(file(name), std::ios::binary) << contents;
    return file(name);
  }

  std::filesystem::path path;
};

inline std::string read_file(const std::string& path) {
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return contents.str();
}

struct Ran {
  nlohmann::json json() const { return nlohmann::json::parse(out); }

  int status = -1;
  std::string out;
  std::string err;
};

inline Ran run_shell(const std::string& line) {
  const Scratch scratch;
  const std::string whole =
      "(" + line + ") </dev/null >'" + scratch.file("out") + "' 2>'" + scratch.file("err") + "'";
  const int status = std::system(whole.c_str());  // NOLINT(concurrency-mt-unsafe)
  return {WEXITSTATUS(status), read_file(scratch.file("out")), read_file(scratch.file("err"))};
}

// `arguments` are read by the shell.
inline Ran run_waitless(const std::string& arguments) {
  return run_shell("'" WAITLESS_COMMAND "' " + arguments);
}

}  // namespace waitless::test

#endif  // WAITLESS_EXPERIMENTS_COMMAND_TESTING_RUN_H_
