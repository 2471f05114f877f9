// Times the reading and checking of histories against their targets. Arguments choose among the
// parts: "cases", "cas-register" and the models in `growths`. Each sample is a process of its own,
// so that its peak memory is its own too.

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <optional>
#include <regex>
#include <set>
#include <string>
#include <vector>

#include "waitless/proofs/history/check.h"
#include "waitless/proofs/history/testing/simulated_run.h"

namespace waitless::histories {
namespace {

constexpr std::size_t runs = 3;

struct Sample {
  double seconds = 0;
  double mebibytes = 0;
  Verdict verdict = Verdict::inconclusive;
};

template <std::invocable Work>
Sample in_child(Work work) {
  constexpr int first_status = 10;
  std::fflush(stdout);
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child == 0) _exit(first_status + static_cast<int>(work()));
  int status = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) != child || WEXITSTATUS(status) < first_status)
    throw std::runtime_error("a history could not be written or read");
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          static_cast<double>(usage.ru_maxrss) / 1024,
          static_cast<Verdict>(WEXITSTATUS(status) - first_status)};
}

void write_run(const test::RunShape& shape, const std::string& path) {
  in_child([&] {
    std::ofstream out(path);
    test::SimulatedRun(shape).write(out);
    if (!out.flush()) _exit(1);
    return Verdict::holds;
  });
}

// The median. A violation is explained, as the command does.
Sample time_check(const std::string& path, const std::string& model, bool independent = false,
                  const std::optional<std::string>& initial = std::nullopt) {
  std::array<Sample, runs> samples;
  for (Sample& sample : samples) {
    sample = in_child([&] {
      std::ifstream file(path, std::ios::binary);
      const HistoryOptions options{.limits = {.time = std::chrono::seconds(60), .jobs = 2},
                                   .independent = independent};
      return check_history(read_history(file), model, options, initial).verdict;
    });
  }
  std::ranges::sort(samples, {}, &Sample::seconds);
  return samples[runs / 2];
}

bool conclude(const Sample& sample, bool is_met) {
  std::printf("  %-12s %s\n", std::string(name_of(sample.verdict)).c_str(),
              is_met ? "met" : "MISSED");
  return is_met;
}

// A row of expected.csv has a file, the command's arguments, and a text that may start with a
// verdict.
bool measure_cases() {
  const std::string folder = WAITLESS_SHARED_DIR "/cases/histories/";
  std::ifstream table(folder + "expected.csv");
  if (!table) {
    std::printf("Skipped the cases: there are none in %s\n", folder.c_str());
    return true;
  }
  std::puts("Each case within 1 s");
  const std::regex row(
      R"re(([^,]+),"?--model ([a-z-]+)(?: --initial ""(.*)""")?([^,]*),(\w+).*\s*)re");
  bool all_met = true;
  std::smatch cells;
  for (std::string line; std::getline(table, line);) {
    if (!std::regex_match(line, cells, row)) continue;
    const Sample sample =
        time_check(folder + cells.str(1), cells.str(2), cells.str(4) == " --independent",
                   cells[3].matched ? std::optional(cells.str(3)) : std::nullopt);
    const bool is_right = cells.str(5) == "holds" || cells.str(5) == "violated"
                              ? cells.str(5) == name_of(sample.verdict)
                              : sample.verdict != Verdict::inconclusive;
    std::printf("%-36s %8.3f s", cells.str(1).c_str(), sample.seconds);
    all_met &= conclude(sample, sample.seconds <= 1 && is_right);
  }
  return all_met;
}

std::vector<test::RunShape> growths() {
  std::vector<test::RunShape> shapes = {{"set", 100'000, 4}};
  for (const char* model : {"register", "queue", "stack", "priority-queue"}) {
    for (const bool has_fault : {false, true})
      shapes.push_back({model, 100'000, 80, 200, 0, has_fault});
  }
  return shapes;
}

bool measure_growth(test::RunShape shape, const std::string& path) {
  write_run(shape, path);
  const Sample small = time_check(path, shape.model);
  shape.calls *= 10;
  write_run(shape, path);
  const Sample large = time_check(path, shape.model);
  const Verdict right = shape.has_fault ? Verdict::violated : Verdict::holds;
  std::printf("%-15s %2zu processes %4zu crashes %7.3f s %7.3f s %5.1f times %4.0f MiB",
              shape.model.c_str(), shape.processes, shape.crashes, small.seconds, large.seconds,
              large.seconds / small.seconds, large.mebibytes);
  return conclude(large, small.verdict == right && large.verdict == right && small.seconds <= 5 &&
                             large.seconds <= 15 * small.seconds && large.mebibytes < 1024);
}

// A crashed write explains most stale reads of so few values. It cannot explain them all, so reads
// that go back and forth between two values are added until the history is violated.
bool measure_crashes(const std::string& path) {
  std::puts("2,000 calls on 5 values, 5 processes, 60 crashes and a stale read, within 10 s");
  bool all_met = true;
  for (unsigned seed = 1; seed <= 5; ++seed) {
    for (const int more_reads : {0, 40}) {
      write_run({"cas-register", 2000, 5, 60, 5, true, seed}, path);
      for (int i = 0; i < more_reads; ++i) {
        std::ofstream(path, std::ios::app)
            << R"({"process":-1,"type":"invoke","f":"read"})" << '\n'
            << R"({"process":-1,"type":"ok","f":"read","value":)" << i % 2 << "}\n";
      }
      const Sample sample = time_check(path, "cas-register");
      std::printf("seed %u, %2d more reads %8.3f s %4.0f MiB", seed, more_reads, sample.seconds,
                  sample.mebibytes);
      all_met &= conclude(sample, sample.seconds <= 10 && sample.verdict != Verdict::inconclusive);
    }
  }
  return all_met;
}

bool measure(const std::set<std::string>& parts, const std::string& path) {
  std::size_t measured = 0;
  const auto is_wanted = [&](const std::string& part) {
    return (parts.empty() || parts.contains(part)) && ++measured > 0;
  };
  bool all_met = true;
  if (is_wanted("cases")) all_met &= measure_cases();
  if (is_wanted("cas-register")) all_met &= measure_crashes(path);
  for (const std::size_t before = measured; const test::RunShape& shape : growths()) {
    if (!is_wanted(shape.model)) continue;
    if (measured == before + 1)
      std::puts("100,000 calls within 5 s, and 1,000,000 within 15 times that and 1 GiB");
    all_met &= measure_growth(shape, path);
  }
  if (measured == 0) throw std::runtime_error("there is no such part");
  return all_met;
}

}  // namespace
}  // namespace waitless::histories

int main(int count, char** arguments) {
  std::string folder = std::filesystem::temp_directory_path() / "waitless-XXXXXX";
  int status = 0;
  try {
    if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make " + folder);
    if (!waitless::histories::measure({arguments + 1, arguments + count}, folder + "/history"))
      status = 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    status = 2;
  }
  std::filesystem::remove_all(folder);
  return status;
}
