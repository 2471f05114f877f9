// Times consensus_number() against brute force, on readable types of about 100 states.

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <functional>
#include <iomanip>
#include <iostream>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/proofs/numbers/number.h"
#include "waitless/proofs/numbers/tabulate.h"
#include "waitless/proofs/numbers/testing/brute_force.h"

namespace {

using Window = std::vector<int>;

constexpr std::size_t max_threads = 5;
constexpr double target = 100;

int shift_in(Window& window, int value) {
  const int newest = window.back();
  window.erase(window.begin());
  window.push_back(value);
  return newest;
}

// The last four writes of three values: 121 states and 10 operations.
waitless::TransitionTable window_type() {
  const std::vector<int> three = waitless::values(1, 2, 3);
  return waitless::tabulate(
      waitless::describe(Window(4),
                         waitless::mutator(
                             "write", [](Window& w, int v) { shift_in(w, v); }, three),
                         waitless::mutator("swap", shift_in, three),
                         waitless::mutator(
                             "fill", [](Window& w, int v) { w.assign(w.size(), v); }, three),
                         waitless::observer("read", [](const Window& w) { return w; })));
}

double seconds_for(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The median of several runs, each of which must give the expected number.
double time_search(const waitless::TransitionTable& type, std::size_t jobs, std::size_t expected) {
  std::vector<double> samples(11);
  for (double& sample : samples) {
    sample = seconds_for([&] {
      const waitless::ConsensusNumber number =
          waitless::consensus_number(type, {.max_threads = max_threads, .limits = {.jobs = jobs}});
      if (!number.exact() || number.lower != expected) throw std::logic_error("the numbers differ");
    });
  }
  std::ranges::sort(samples);
  return samples[samples.size() / 2];
}

}  // namespace

int main() {
  const waitless::TransitionTable type = window_type();
  std::size_t number = 0;
  const double brute_force =
      seconds_for([&] { number = waitless::test::BruteForce(type).number(max_threads); });
  std::cout << type.states().size() << " states, " << type.operations().size()
            << " operations, consensus number " << number << "\n"
            << std::fixed << std::setprecision(1) << "brute force    " << std::setw(9)
            << brute_force * 1000 << " ms\n";
  double ratio = 0;
  for (const std::size_t jobs : {1U, std::max(2U, std::thread::hardware_concurrency())}) {
    const double search = time_search(type, jobs, number);
    ratio = brute_force / search;
    std::cout << "search, jobs " << std::left << std::setw(2) << jobs << std::right << std::setw(9)
              << search * 1000 << " ms, " << ratio << " times as fast\n";
  }
  std::cout << "target " << target << (ratio >= target ? ": met\n" : ": missed\n");
  return ratio >= target ? EXIT_SUCCESS : EXIT_FAILURE;
}
