// Probabilistic concurrency testing (Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010): the
// thread of highest priority runs, and at a few random steps it drops to the lowest.

#include <algorithm>
#include <utility>
#include <vector>

#include "waitless/proofs/internal/mix.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {
namespace {

class RandomRun {
 public:
  // `length` is about how many steps a run has.
  RandomRun(Runner& runner, std::uint64_t seed, std::size_t length)
      : runner_(runner), dice_(mix(seed, 0U)), length_(length) {
    for (std::uint32_t lane = 0; lane <= runner.execution().main_lane(); ++lane) {
      by_priority_.push_back(lane);
      std::swap(by_priority_.back(), by_priority_[dice_.below(by_priority_.size())]);
    }
    // Mostly few changes, as most faults need few; now and then a run that switches all the time.
    const std::size_t changes =
        dice_.below(4) == 0 ? dice_.below(length / 2 + 1) : 1 + dice_.below(5);
    for (std::size_t i = 0; i < changes; ++i) changes_.push_back(dice_.below(length));
    std::ranges::sort(changes_);
    twist_odds_ = std::size_t{2} << dice_.below(4);
  }

  Outcome run() {
    for (std::size_t count = 0; runner_.enabled() != 0; ++count) {
      const auto first = std::ranges::find_if(
          by_priority_, [&](std::uint32_t lane) { return has(runner_.enabled(), lane); });
      runner_.step(choose_move(*first));
      if (runner_.gives_way() || std::ranges::binary_search(changes_, count))
        std::rotate(first, first + 1, by_priority_.end());
    }
    return runner_.finish();
  }

 private:
  Move choose_move(std::uint32_t lane) {
    runner_.execution().list_moves(lane, moves_);
    if (moves_.back().move.twist == Twist::crash) {
      if (dice_.below(length_ * 2) == 0) return moves_.back().move;
      moves_.pop_back();
    }
    if (moves_.size() == 1) return {lane};
    if (moves_.back().move.twist == Twist::pick) return moves_[dice_.below(moves_.size())].move;
    return dice_.below(twist_odds_) == 0 ? moves_[1 + dice_.below(moves_.size() - 1)].move
                                         : Move{lane};
  }

  Runner& runner_;
  Dice dice_;
  std::size_t length_;
  std::vector<std::uint32_t> by_priority_;
  std::vector<std::size_t> changes_;
  std::size_t twist_odds_ = 0;
  std::vector<Alternative> moves_;
};

}  // namespace

Outcome search_randomly(Runner& runner, const Plan& plan, const Rules& rules, std::uint64_t seed,
                        std::size_t count) {
  // One more run, the same for every seed, measures the length.
  std::size_t length = 1;
  for (std::size_t sample = 0; sample <= count; ++sample) {
    Rules these = rules;
    if (sample == 0) these.crashes = 0;
    const std::uint64_t first_step = runner.steps();
    runner.start(plan, these, Waiting::sleeps);
    const Outcome outcome = RandomRun(runner, sample == 0 ? 0 : seed + sample, length).run();
    if (!runner.accepts(outcome)) return outcome;
    if (sample == 0) length += (runner.steps() - first_step) * 5 / 4;
  }
  return Outcome::covered;
}

}  // namespace waitless::internal
