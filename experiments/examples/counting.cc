#include "waitless/experiments/examples/counting.h"

#include <future>
#include <limits>
#include <utility>
#include <vector>

namespace waitless::examples {
namespace {

constexpr std::size_t batch_bytes = 1 << 20;

void count_sequentially(const std::vector<std::string>& words, Counts& counts) {
  for (const std::string& word : words) {
    int& count = counts[word];
    if (count == std::numeric_limits<int>::max()) {
      throw InputError("a word occurs more often than an int can count");
    }
    ++count;
  }
}

void count_concurrently(const std::vector<std::string>& words, std::size_t threads,
                        WaitFree<Counts>& counts) {
  const auto count_share = [&](std::size_t first) {
    for (std::size_t i = first; i < words.size(); i += threads) {
      counts.update([](Counts& map, const std::string& word) { ++map[word]; }, words[i]);
    }
  };
  std::vector<std::future<void>> shares;
  shares.reserve(threads);
  for (std::size_t t = 0; t < threads; ++t) {
    shares.push_back(std::async(std::launch::async, count_share, t));
  }
  for (std::future<void>& share : shares) share.get();
}

}  // namespace

Tally count_words(WordReader& reader, std::size_t threads) {
  Tally tally;
  WaitFree<Counts> counts;
  for (auto words = reader.read(batch_bytes); !words.empty(); words = reader.read(batch_bytes)) {
    tally.words += words.size();
    count_sequentially(words, tally.sequential);
    count_concurrently(words, threads, counts);
    if (tally.opening.empty()) tally.opening = std::move(words);
  }
  tally.stats = counts.stats();
  tally.concurrent = counts.snapshot();
  return tally;
}

}  // namespace waitless::examples
