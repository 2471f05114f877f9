#include "waitless/experiments/examples/report.h"

#include <algorithm>
#include <iomanip>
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

}  // namespace waitless::examples
