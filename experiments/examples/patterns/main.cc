// The examples of data parallelism and message passing, on standard input.

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <exception>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>
#include "waitless/experiments/baselines/stealing/thread_pool.h"
#include "waitless/experiments/examples/patterns/distributor.h"
#include "waitless/experiments/examples/patterns/k_means.h"
#include "waitless/experiments/examples/patterns/word_count.h"

namespace waitless::examples::patterns {
namespace {

constexpr const char* usage = R"(usage, with the input on standard input:
  patterns words [--stream]       counts each word
  patterns k-means K [--stream]   finds K centres for lines of "x y"
  patterns distribute N           deals the lines out to N actors
--stream uses a pipeline in place of MapReduce.)";

std::size_t count_in(const std::string& text) {
  std::size_t count = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr != end || count == 0 || count > 256)
    throw std::invalid_argument("'" + text + "' is not a number from 1 to 256");
  return count;
}

std::vector<std::string> read_lines() {
  std::vector<std::string> lines;
  for (std::string line; std::getline(std::cin, line);) lines.push_back(line);
  return lines;
}

Points read_points() {
  Points points;
  for (const std::string& line : read_lines()) {
    std::istringstream fields(line);
    Point& point = points.emplace_back();
    if (char more = 0; !(fields >> point.x >> point.y) || fields >> more)
      throw std::invalid_argument("line " + std::to_string(points.size()) + " is not two numbers");
  }
  return points;
}

void run(std::vector<std::string> words) {
  const bool streams = std::erase(words, "--stream") != 0;
  baselines::ThreadPool pool(std::max(std::thread::hardware_concurrency(), 1U));
  if (words.size() == 1 && words[0] == "words") {
    const Counts counts = (streams ? count_by_stream : count_by_map_reduce)(pool, read_lines());
    for (const auto& [word, count] : counts) std::cout << word << ' ' << count << '\n';
  } else if (words.size() == 2 && words[0] == "k-means") {
    const std::size_t k = count_in(words[1]);
    for (const Point centre :
         k_means(pool, read_points(), k, streams ? round_by_stream : round_by_map_reduce))
      std::cout << centre.x << ' ' << centre.y << '\n';
  } else if (words.size() == 2 && words[0] == "distribute" && !streams) {
    const std::size_t actors = count_in(words[1]);
    const auto received = distribute(read_lines(), actors);
    for (std::size_t actor = 0; actor < actors; ++actor) {
      for (const std::string& line : received[actor]) std::cout << actor << ": " << line << '\n';
    }
  } else {
    throw std::invalid_argument(usage);
  }
}

}  // namespace
}  // namespace waitless::examples::patterns

int main(int argc, char** argv) {
  try {
    waitless::examples::patterns::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "patterns: " << error.what() << '\n';
    return 2;
  }
}
