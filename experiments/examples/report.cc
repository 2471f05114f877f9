#include "waitless/experiments/examples/report.h"

#include <algorithm>
#include <chrono>
#include <iomanip>
#include <sstream>
#include <utility>
#include <vector>

namespace waitless::examples {
namespace {

constexpr int number_width = 10;

// Cuts a long word between two UTF-8 characters.
std::string shortened(const std::string& word) {
  std::size_t length = 60;
  if (word.size() <= length) return word;
  while ((static_cast<unsigned char>(word[length]) & 0xC0U) == 0x80) --length;
  return word.substr(0, length) + "...";
}

void print_top_words(std::ostream& out, const Counts& counts, std::size_t limit) {
  using Entry = std::pair<std::string, int>;
  std::vector<Entry> top(std::min(limit, counts.size()));
  std::ranges::partial_sort_copy(counts, top, [](const auto& a, const auto& b) {
    return a.second != b.second ? a.second > b.second : a.first < b.first;
  });
  for (const auto& [word, count] : top) {
    out << std::setw(number_width) << count << "  " << shortened(word) << '\n';
  }
}

void print_freeze_row(std::ostream& out, std::string_view name, const FreezeResult& result) {
  out << std::setw(number_width) << result.completed_while_frozen << "  " << name
      << (result.exact ? "" : "  MISMATCH: an update was lost or repeated") << '\n';
}

void print_latencies(std::ostream& out, std::string_view title,
                     const std::vector<DeadlineRow>& rows, Latency DeadlineResult::* phase) {
  constexpr int name_width = 30;
  std::ostringstream table;  // So that `out` keeps its format.
  table << std::fixed << std::setprecision(1);
  table << '\n' << std::left << std::setw(name_width) << title << std::right;
  for (const char* heading : {"calls", "median", "p99", "worst", "missed"}) {
    table << std::setw(number_width) << heading;
  }
  for (const DeadlineRow& row : rows) {
    const Latency& latency = row.result.*phase;
    table << "\n  " << std::left << std::setw(name_width - 2) << row.name << std::right
          << std::setw(number_width) << latency.calls;
    if (latency.calls == 0) continue;
    for (const std::chrono::duration<double, std::micro> time :
         {latency.median, latency.p99, latency.worst}) {
      table << std::setw(number_width) << time.count();
    }
    table << std::setw(number_width) << latency.missed;
  }
  out << table.str() << '\n';
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80 && byte < 0xA0 && result.ends_with('\xC2')) {
      result.back() = '?';  // U+0080 to U+009F are controls too.
    } else {
      result += byte < 0x20 || byte == 0x7F ? '?' : c;
    }
  }
  return result;
}

void print_tally(std::ostream& out, const Tally& tally, std::size_t threads) {
  out << threads << " threads counted into one waitless::WaitFree<std::map<std::string, int>>.\n"
      << "Words: " << tally.words << ", distinct: " << tally.concurrent.size() << '\n';
  print_top_words(out, tally.concurrent, 10);
  out << (tally.concurrent == tally.sequential ? "Every count matches the sequential count.\n"
                                               : "MISMATCH with the sequential count.\n")
      << "Updates: " << tally.stats.updates << ", helped: " << tally.stats.helped
      << ", replicas: " << tally.stats.replicas << ", copies: " << tally.stats.copies << '\n';
}

void print_freeze(std::ostream& out, const Freeze& freeze, const FreezeResult& mutex,
                  const FreezeResult& wait_free) {
  out << "\nOne thread is frozen for " << freeze.duration.count()
      << " ms in the middle of an update.\nUpdates that the other " << freeze.other_threads
      << " complete meanwhile:\n";
  print_freeze_row(out, "std::mutex", mutex);
  print_freeze_row(out, "waitless::WaitFree", wait_free);
}

void print_deadline(std::ostream& out, const Deadline& plan, std::size_t words,
                    const std::vector<DeadlineRow>& rows) {
  out << "\nA thread wakes every " << plan.period.count()
      << " ms to look up a word, while two writers count the text's\nfirst " << words
      << " words over and over. Times are of its calls, in microseconds.\n"
      << "It misses a deadline for each " << plan.period.count() << " ms that a call takes.\n";
  print_latencies(out, "Both writers running", rows, &DeadlineResult::normal);
  print_latencies(out, "One frozen for " + std::to_string(plan.freeze.count()) + " ms", rows,
                  &DeadlineResult::frozen);
  for (const DeadlineRow& row : rows) {
    if (!row.result.exact) out << "MISMATCH behind " << row.name << ": a count was wrong.\n";
  }
}

}  // namespace waitless::examples
