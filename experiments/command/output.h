// What all commands do alike: results on standard output, as text or JSON; progress on standard
// error, if that is a terminal; a page in a file; limits and Ctrl-C.

#ifndef WAITLESS_EXPERIMENTS_COMMAND_OUTPUT_H_
#define WAITLESS_EXPERIMENTS_COMMAND_OUTPUT_H_

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "waitless/proofs/limits.h"

namespace waitless::command {

using Json = nlohmann::ordered_json;

struct CommonFlags {
  bool json = false;
  std::optional<std::string> html;
  std::optional<double> time_limit;  // Seconds.
  std::size_t memory_limit = 4096;   // MiB.
  std::size_t jobs = 1;
};

class Output {
 public:
  // Throws InputError for a limit that makes no sense, or a page that could not be written.
  explicit Output(CommonFlags flags);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  // The limits on the command line. From here on, the first Ctrl-C ends the search, not the
  // process.
  Limits limits();

  // Prints one of the two. `fields` gets "format" put in front.
  void print(std::string_view text, const Json& fields);

  void show_progress(std::string_view line);
  void warn(std::string_view message);

  [[nodiscard]] bool wants_json() const { return flags_.json; }
  [[nodiscard]] bool wants_page() const { return flags_.html.has_value(); }
  [[nodiscard]] const std::optional<std::string>& page() const { return flags_.html; }
  void write_page(std::string_view html) const;
  void write_printed_as_page(std::string_view title) const;

 private:
  void clear_progress();

  CommonFlags flags_;
  std::string printed_;
  bool shows_progress_ = false;
};

// A cell of a column that is so wide, with the gap after it.
std::string column_of(std::string_view text, std::size_t width);

// Refuses a path that cannot be written, before a long search is spent on it. It changes nothing.
void require_writable(const std::string& path);

// The same, if there is a path; and refuses it if it is the file `input`.
void require_other_file(const std::optional<std::string>& path, const std::string& input);

// Replaces the file whole, or throws InputError and leaves it as it was.
void write_file(const std::string& path, std::string_view contents);

}  // namespace waitless::command

#endif  // WAITLESS_EXPERIMENTS_COMMAND_OUTPUT_H_
