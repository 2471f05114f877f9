#include "waitless/experiments/command/output.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <system_error>
#include <utility>

#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/html.h"

namespace waitless::command {
namespace {

namespace fs = std::filesystem;

std::atomic<bool> interrupted{false};

void note_interrupt(int signal) {
  interrupted.store(true);
  static_cast<void>(std::signal(signal, SIG_DFL));
}

[[noreturn]] void refuse_file(const std::string& path, int error) {
  throw InputError("cannot write " + path + ": " + std::generic_category().message(error));
}

void write_in_place(const fs::path& file, const std::string& shown, std::string_view contents) {
  std::ofstream out(file, std::ios::binary);
  out << contents;
  out.close();
  if (!out) refuse_file(shown, errno);
}

}  // namespace

Output::Output(CommonFlags flags) : flags_(std::move(flags)) {
  if (flags_.time_limit && !(*flags_.time_limit > 0)) {
    throw InputError("--time-limit must be a positive number of seconds");
  }
  if (flags_.memory_limit == 0 || flags_.memory_limit > std::size_t{1} << 30U) {
    throw InputError("--memory-limit must be from 1 to 1073741824 MiB");
  }
  if (flags_.html) require_writable(*flags_.html);
}

Output::~Output() { clear_progress(); }

Limits Output::limits() {
  static_cast<void>(std::signal(SIGINT, note_interrupt));
  Limits limits{
      .memory = flags_.memory_limit << 20U, .jobs = flags_.jobs, .interrupt = &interrupted};
  if (flags_.time_limit) limits.time.emplace(*flags_.time_limit);
  limits.on_progress = [this](std::string_view line) { show_progress(line); };
  return limits;
}

void Output::print(std::string_view text, const Json& fields) {
  clear_progress();
  if (wants_page()) printed_ += text;
  if (flags_.json) {
    Json whole = {{"format", 1}};
    whole.update(fields);
    std::cout << whole.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
  } else {
    std::cout << text;
  }
  if (!std::cout.flush()) refuse_file("standard output", errno);
}

void Output::show_progress(std::string_view line) {
  if (isatty(STDERR_FILENO) == 0) return;
  winsize window{};
  const bool has_width = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
  std::cerr << "\r\033[K" << line.substr(0, has_width ? window.ws_col - 1U : 79U) << std::flush;
  shows_progress_ = true;
}

void Output::warn(std::string_view message) {
  clear_progress();
  std::cerr << "warning: " << message << '\n';
}

void Output::clear_progress() {
  if (std::exchange(shows_progress_, false)) std::cerr << "\r\033[K" << std::flush;
}

void Output::write_page(std::string_view html) const { write_file(*flags_.html, html); }

void Output::write_printed_as_page(std::string_view title) const {
  write_page(internal::html_page(title, "",
                                 "<h1>" + internal::escape_html(title) + "</h1>\n<pre>" +
                                     internal::escape_html(printed_) + "</pre>"));
}

std::string column_of(std::string_view text, std::size_t width) {
  return std::string(text) + std::string(std::max(width, text.size()) + 2 - text.size(), ' ');
}

void require_writable(const std::string& path) {
  std::error_code ignored;
  if (path.empty()) refuse_file("a file with no name", ENOENT);
  if (fs::is_directory(path, ignored)) refuse_file(path, EISDIR);
  const fs::path tried =
      fs::exists(path, ignored) ? fs::path(path) : fs::absolute(path).parent_path() / "";
  if (access(tried.c_str(), W_OK) != 0) refuse_file(path, errno);
}

void require_other_file(const std::optional<std::string>& path, const std::string& input) {
  if (!path) return;
  require_writable(*path);
  if (std::error_code ignored; fs::equivalent(*path, input, ignored)) {
    throw InputError("will not write " + *path + ": it is the file that is being read");
  }
}

void write_file(const std::string& path, std::string_view contents) {
  require_writable(path);
  std::error_code error;
  // Renaming would replace a device or a link, and not write to it.
  if (const fs::file_status status = fs::symlink_status(path, error);
      fs::exists(status) && !fs::is_regular_file(status)) {
    write_in_place(path, path, contents);
    return;
  }
  const fs::path draft = path + ".part" + std::to_string(getpid());
  try {
    write_in_place(draft, path, contents);
    fs::rename(draft, path, error);
    if (error) refuse_file(path, error.value());
  } catch (const InputError&) {
    fs::remove(draft, error);
    throw;
  }
}

}  // namespace waitless::command
