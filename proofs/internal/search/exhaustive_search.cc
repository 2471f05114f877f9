// Dynamic partial-order reduction with source sets and sleep sets (Abdulla, Aronis, Jonsson and
// Sagonas, "Optimal dynamic partial order reduction", 2014).

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "waitless/proofs/internal/run/clock.h"
#include "waitless/proofs/internal/search/path.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {
namespace {

class ReducedSearch {
 public:
  ReducedSearch(Runner& runner, const Plan& plan, const Rules& rules)
      : runner_(runner), plan_(plan), rules_(rules), main_lane_(runner.execution().main_lane()) {}

  Outcome run(std::uint64_t last_step) {
    Outcome result = Outcome::covered;
    do {
      if (runner_.steps() >= last_step) return Outcome::over_effort;
      const Outcome outcome = run_once();
      if (outcome == Outcome::cut && last_step == any_effort) {
        result = outcome;
      } else if (outcome != Outcome::covered) {
        return outcome;
      }
    } while (backtrack());
    return result;
  }

 private:
  // A state on the path, and the step taken from it.
  struct Node {
    LaneSet enabled = 0;
    LaneSet wanted = 0;
    LaneSet asleep = 0;  // Their steps lead only to what is covered elsewhere.
    std::array<Footprint, Clock::width> pending{};  // Of those asleep, and of the chosen one.
    std::uint32_t lane = 0;
    std::vector<Alternative> moves;  // The chosen lane's that are still to try; empty until listed.
    Clock after;  // For each lane, one more than the index of its last step that this one follows.
  };

  Outcome run_once() {
    runner_.start(plan_, rules_, Waiting::ends);
    if (const auto failure = retrace(runner_, path_)) return *failure;
    last_of_lane_.fill(no_index);
    for (std::uint32_t index = 0; index < path_.size(); ++index)
      last_of_lane_[path_[index].move.lane] = index;
    while (runner_.enabled() != 0) {
      if (depth_ == path_.size() && !open_node()) return runner_.leave();
      if (!has(runner_.enabled(), nodes_[depth_ - 1].lane)) return Outcome::irreproducible;
      take_step(nodes_[depth_ - 1]);
    }
    const Outcome outcome = runner_.finish();
    return outcome == Outcome::covered && depth_ != path_.size() ? Outcome::irreproducible
                                                                 : outcome;
  }

  // False if every enabled lane is asleep.
  bool open_node() {
    if (nodes_.size() == depth_) nodes_.emplace_back();
    Node& node = nodes_[depth_];
    node.enabled = runner_.enabled();
    node.asleep = 0;
    node.lane = 0;
    if (depth_ > 0) {
      const Node& parent = nodes_[depth_ - 1];
      for (LaneSet rest = parent.asleep; rest != 0; rest &= rest - 1) {
        const std::uint32_t lane = first_of(rest);
        if (parent.pending[lane].conflicts_with(path_[depth_ - 1].footprint)) continue;
        node.asleep |= only(lane);
        node.pending[lane] = parent.pending[lane];
      }
      node.lane = parent.lane;
    }
    const LaneSet awake = node.enabled & ~node.asleep;
    if (awake == 0) return false;
    if (!has(awake, node.lane)) node.lane = first_of(awake);
    node.wanted = only(node.lane);
    node.moves.clear();
    ++depth_;
    return true;
  }

  void take_step(Node& node) {
    const std::uint32_t lane = node.lane;
    node.after = last_of_lane_[lane] == no_index ? Clock() : nodes_[last_of_lane_[lane]].after;
    if (node.moves.empty()) list_moves(node);
    const Step& step = runner_.step(node.moves.back().move);
    node.pending[lane].merge(step.footprint);
    if (lane != main_lane_) {
      path_.for_each_conflict(step.footprint, [&](std::uint32_t index) {
        const std::uint32_t other = path_[index].move.lane;
        if (other == main_lane_ || follows(node.after, index)) return;
        races_.push_back(index);
        node.after.join(nodes_[index].after);
      });
    }
    for (const std::uint32_t index : races_) reverse(index, step);
    races_.clear();
    last_of_lane_[lane] = path_.size();
    node.after[lane] = static_cast<std::int32_t>(path_.size() + 1);
    path_.push(step, runner_.loop());
  }

  void list_moves(Node& node) {
    runner_.execution().list_moves(node.lane, node.moves);
    // A load that could have run before the store that it misses does so in another schedule.
    std::erase_if(node.moves, [&](const Alternative& move) {
      return move.missed_step != no_index && !follows(node.after, move.missed_step);
    });
    std::ranges::reverse(node.moves);
    node.pending[node.lane] = {};
  }

  [[nodiscard]] bool follows(const Clock& after, std::uint32_t index) const {
    return after[path_[index].move.lane] > static_cast<std::int32_t>(index);
  }

  // Makes sure that some schedule is tried in which `step` comes before the one at `index`. It must
  // begin with a step that can be first among those that need not follow that one.
  void reverse(std::uint32_t index, const Step& step) {
    const Footprint widest = step.footprint.widened();
    Clock horizon;
    horizon.fill(static_cast<std::int32_t>(index));
    LaneSet met = 0;
    LaneSet initials = 0;
    bool is_preceded = false;
    for (std::uint32_t later = index + 1; later < path_.size(); ++later) {
      if (follows(nodes_[later].after, index)) continue;
      const std::uint32_t lane = path_[later].move.lane;
      if (!has(met, lane) && nodes_[later].after.count_within(horizon) == Clock::width - 1)
        initials |= only(lane);
      met |= only(lane);
      is_preceded = is_preceded || path_[later].footprint.conflicts_with(widest);
    }
    if (!is_preceded && !has(met, step.move.lane)) initials |= only(step.move.lane);
    Node& node = nodes_[index];
    if ((initials & (node.wanted | node.asleep)) != 0) return;
    node.wanted |= only(has(initials, step.move.lane) ? step.move.lane : first_of(initials));
  }

  bool backtrack() {
    for (; depth_ > 0; --depth_) {
      Node& node = nodes_[depth_ - 1];
      path_.pop();
      node.moves.pop_back();
      if (!node.moves.empty()) return true;
      node.asleep |= only(node.lane);
      if (const LaneSet rest = node.wanted & node.enabled & ~node.asleep; rest != 0) {
        node.lane = first_of(rest);
        return true;
      }
    }
    return false;
  }

  Runner& runner_;
  const Plan& plan_;
  const Rules& rules_;
  const std::uint32_t main_lane_;
  Path path_;
  std::vector<Node> nodes_;
  std::uint32_t depth_ = 0;
  std::array<std::uint32_t, Clock::width> last_of_lane_{};
  std::vector<std::uint32_t> races_;
};

}  // namespace

Outcome search_exhaustively(Runner& runner, const Plan& plan, Rules rules, std::uint64_t effort) {
  const std::uint64_t last_step = effort == any_effort ? effort : runner.steps() + effort;
  // An allowance of crashes that threads compete for would make their steps depend on each other.
  // So each largest set of threads that may crash gets a search of its own.
  const std::size_t threads = plan.threads.size();
  Outcome result = Outcome::covered;
  for (rules.may_crash = 0; rules.may_crash < LaneSet{1} << threads; ++rules.may_crash) {
    if (std::cmp_not_equal(std::popcount(rules.may_crash), std::min(rules.crashes, threads)))
      continue;
    const Outcome outcome = ReducedSearch(runner, plan, rules).run(last_step);
    if (outcome != Outcome::covered) result = outcome;
    if (outcome != Outcome::covered && outcome != Outcome::cut) break;
  }
  return result;
}

}  // namespace waitless::internal
