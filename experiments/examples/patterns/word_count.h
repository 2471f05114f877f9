// The word count of book 17.1.2 and 17.2.1. A word is a run of ASCII letters, in lower case.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_WORD_COUNT_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_WORD_COUNT_H_

#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <vector>
#include "waitless/experiments/baselines/stealing/map_reduce.h"
#include "waitless/experiments/baselines/stealing/stream.h"

namespace waitless::examples::patterns {

using Counts = std::map<std::string, long>;

inline std::vector<std::string> words_of(const std::string& line) {
  std::vector<std::string> words(1);
  for (const char byte : line) {
    const auto lower = static_cast<char>(byte | 0x20);
    if ('a' <= lower && lower <= 'z') {
      words.back() += lower;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

inline Counts count_by_map_reduce(baselines::Scheduler<>& pool,
                                  const std::vector<std::string>& lines) {
  const auto mapper = [](const std::string& line) {
    Counts counts;
    for (const std::string& word : words_of(line)) ++counts[word];
    return counts;
  };
  const auto reducer = [](const std::string& /*word*/, const std::vector<long>& counts) {
    return std::accumulate(counts.begin(), counts.end(), 0L);
  };
  return baselines::map_reduce(pool, lines, mapper, reducer);
}

inline Counts count_by_stream(baselines::Scheduler<>& pool, const std::vector<std::string>& lines) {
  return baselines::stream(pool, lines)
      .flat_map(words_of)
      .reduce_by(std::identity(), [](const std::string& /*word*/) { return 1L; }, std::plus<>());
}

}  // namespace waitless::examples::patterns

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_WORD_COUNT_H_
