// Counts the words of a text file from several threads through a wait-free std::map (counting.cc),
// then shows beside a mutex what one frozen thread does to the others (freeze.cc), and how long a
// thread with a deadline waits for one call (deadline.h).

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstddef>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <new>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "waitless/experiments/examples/counting.h"
#include "waitless/experiments/examples/deadline.h"
#include "waitless/experiments/examples/freeze.h"
#include "waitless/experiments/examples/report.h"
#include "waitless/experiments/examples/word_reader.h"
#include "waitless/proofs/internal/text_decoder.h"

namespace waitless::examples {
namespace {

enum ExitStatus { done = 0, mismatch = 1, bad_input = 2 };

constexpr std::size_t thread_count = 4;
constexpr Freeze freeze_plan = {.other_threads = thread_count - 1,
                                .duration = std::chrono::milliseconds(250)};
constexpr Deadline deadline_plan = {
    .period = std::chrono::milliseconds(1), .normal_calls = 400, .freeze = freeze_plan.duration};

constexpr std::string_view usage =
    "Usage: word_count FILE\n"
    "Counts the words of a text file, or of standard input if FILE is -.\n"
    "Exit status: 0 done, 1 the counts differ, 2 bad usage or input.\n";

void complain(const std::string& path, std::string_view message) {
  std::cerr << "word_count: " << (path == "-" ? "standard input" : printable(path)) << ": "
            << message << '\n';
}

std::ifstream open_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(std::generic_category().message(errno));
  if (std::filesystem::is_directory(path)) throw InputError("is a directory, not a text file");
  return file;
}

// False if a count was wrong.
bool show_deadline(const std::vector<std::string>& words) {
  if (words.empty()) {
    std::cout << "\nThere are no words for a thread with a deadline to look up.\n";
    return true;
  }
  const std::vector<DeadlineRow> rows = {
      {"std::mutex", deadline_with_mutex(deadline_plan, words)},
      {"waitless::WaitFree", deadline_with_wait_free(deadline_plan, words)},
      {"waitless::WaitFreeRealtime", deadline_with_realtime(deadline_plan, words)}};
  print_deadline(std::cout, deadline_plan, words.size(), rows);
  return std::ranges::all_of(rows, [](const DeadlineRow& row) { return row.result.exact; });
}

ExitStatus demonstrate(const std::string& path) {
  std::ifstream file;
  if (path != "-") file = open_file(path);
  internal::TextDecoder text(path == "-" ? std::cin : file);
  WordReader reader(text);

  const Tally tally = count_words(reader, thread_count);
  if (!text.warning().empty()) complain(path, "warning: " + text.warning());
  print_tally(std::cout, tally, thread_count);
  std::cout.flush();

  const FreezeResult mutex = freeze_with_mutex(freeze_plan);
  const FreezeResult wait_free = freeze_with_wait_free(freeze_plan);
  print_freeze(std::cout, freeze_plan, mutex, wait_free);
  std::cout.flush();

  const bool exact = show_deadline(tally.opening) && tally.concurrent == tally.sequential &&
                     mutex.exact && wait_free.exact;
  return exact ? done : mismatch;
}

ExitStatus run(const std::string& argument) {
  if (argument == "--help" || argument == "-h") {
    std::cout << usage;
    return done;
  }
  try {
    return demonstrate(argument);
  } catch (const std::bad_alloc&) {
    complain(argument, "its words do not fit in memory");
  } catch (const std::exception& error) {
    complain(argument, printable(error.what()));
  }
  return bad_input;
}

}  // namespace
}  // namespace waitless::examples

int main(int argc, char** argv) {
  namespace examples = waitless::examples;
  // Without this, std::cin reports a failed read as the end of the input.
  std::ios::sync_with_stdio(false);
  if (argc != 2) {
    std::cerr << examples::usage;
    return examples::bad_input;
  }
  return examples::run(argv[1]);
}
