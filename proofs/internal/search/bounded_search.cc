// Preemption bounding (Musuvathi and Qadeer, "Iterative context bounding", 2007).
//
// A thread is preempted only before a step that some run has shown to conflict with a later step of
// another thread. Before any other step, preempting it one step later does the same.

#include <algorithm>
#include <memory>
#include <vector>

#include "waitless/proofs/internal/search/depth_first.h"
#include "waitless/proofs/internal/search/path.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {
namespace {

class BoundedSearch final : public DepthFirstSearch {
 public:
  BoundedSearch(const Plan& plan, const Rules& rules, std::size_t deviations)
      : plan_(plan), rules_(rules), deviations_(deviations) {}

  Outcome run_once(Runner& runner) override {
    runner.start(plan_, rules_, Waiting::sleeps);
    if (const auto failure = path_.retrace(runner)) return *failure;
    while (runner.enabled() != 0) {
      if (depth_ == path_.size() && !open_node(runner)) return runner.leave();
      const Move move = nodes_[depth_ - 1].choice().move;
      if (!has(runner.enabled(), move.lane)) return Outcome::irreproducible;
      const Step& step = runner.step(move);
      path_.for_each_conflict(step.footprint, [&](std::uint32_t index) {
        if (path_[index].move.lane != move.lane) nodes_[index].preemptions.call_for();
      });
      path_.push(step, runner.loop());
      // A step after which others run for free is no place to move a preemption past.
      if (runner.gives_way() || step.hinted || runner.loop() != 0)
        nodes_[depth_ - 1].preemptions.call_for();
    }
    const Outcome outcome = runner.finish();
    if (!runner.accepts(outcome)) return outcome;
    return depth_ == path_.size() ? Outcome::covered : Outcome::irreproducible;
  }

  bool backtrack() override {
    for (; depth_ > 0; --depth_) {
      Node& node = nodes_[depth_ - 1];
      path_.pop();
      if (!node.has_more()) continue;
      ++node.chosen;
      return true;
    }
    return false;
  }

  std::unique_ptr<DepthFirstSearch> split() override {
    const auto end = nodes_.begin() + depth_;
    const auto last = std::find_if(nodes_.begin(), end, [](const Node& n) { return n.has_more(); });
    if (last == end) return nullptr;
    auto other = std::make_unique<BoundedSearch>(plan_, rules_, deviations_);
    for (auto node = nodes_.begin(); node <= last; ++node)
      other->nodes_.emplace_back(*node).preemptions = node->preemptions.share();
    other->depth_ = static_cast<std::uint32_t>(other->nodes_.size());
    other->path_ = path_;
    while (other->path_.size() > other->depth_) other->path_.pop();
    while (last->has_more()) last->choices.erase(last->choices.begin() + last->chosen + 1);
    return other;
  }

 private:
  struct Choice {
    Move move;
    std::size_t cost = 0;
    bool needs_conflict = false;  // These come last.
    bool persists = false;        // The thread seems to wait, but is left to run on alone.
  };

  struct Node {
    [[nodiscard]] const Choice& choice() const { return choices[chosen]; }
    [[nodiscard]] bool has_more() const {
      return chosen + 1 < choices.size() &&
             (preemptions.is_wanted() || !choices[chosen + 1].needs_conflict);
    }

    std::vector<Choice> choices;
    std::uint32_t chosen = 0;
    std::size_t spent = 0;  // Before this step.
    LazyBranch preemptions;
  };

  // False if a thread that was left to run on alone has reached the step bound.
  bool open_node(Runner& runner) {
    if (nodes_.size() == depth_) nodes_.emplace_back();
    Node& node = nodes_[depth_];
    node.choices.clear();
    node.chosen = 0;
    node.preemptions = {};
    const LaneSet enabled = runner.enabled();
    const Choice last = depth_ == 0 ? Choice{{no_index}} : nodes_[depth_ - 1].choice();
    const std::uint32_t lane = last.move.lane;
    node.spent = depth_ == 0 ? 0 : nodes_[depth_ - 1].spent + last.cost;
    const bool is_free = !has(enabled, lane);
    const std::size_t repeats = is_free ? 0 : runner.spin_watch().repeats(lane);
    if (last.persists && repeats >= SpinWatch::patience) {
      if (runner.execution().lane(lane).call.steps >= rules_.step_bound) return false;
      node.choices.push_back({.move = {lane}, .persists = true});
      ++depth_;
      return true;
    }
    const bool continues = !is_free && !runner.gives_way();
    std::uint32_t usual = depth_ == 0 ? first_of(enabled) : next_after(enabled, lane);
    if (continues) usual = lane;
    add_choices(runner, node, usual, 0, /*needs_conflict=*/false);
    if (!is_free && usual != lane) {
      const bool has_hinted = runner.execution().lane(lane).hinted;
      runner.remark(has_hinted ? Remark::stay_at_hint : Remark::forced_to_yield);
      if (!has_hinted && repeats == SpinWatch::patience)
        node.choices.push_back({.move = {lane}, .persists = true});
    }
    for (LaneSet rest = enabled & ~only(usual); rest != 0; rest &= rest - 1)
      add_choices(runner, node, first_of(rest), is_free ? 0 : 1, continues);
    ++depth_;
    return true;
  }

  void add_choices(Runner& runner, Node& node, std::uint32_t lane, std::size_t cost,
                   bool needs_conflict) {
    if (node.spent + cost > deviations_) return;
    // With nothing left to spend, working out which stale moves are allowed would be wasted.
    if (node.spent + cost == deviations_ &&
        runner.execution().lane(lane).request.is_atomic_access()) {
      node.choices.push_back({{lane}, cost, needs_conflict});
      return;
    }
    runner.execution().list_moves(lane, moves_);
    // Where threads restart, a pick is how they crash.
    const bool picks_are_free = runner.execution().definition().restarts == 0;
    for (const auto& [move, source] : moves_) {
      const bool is_free =
          move.twist == Twist::none || (move.twist == Twist::pick && picks_are_free);
      const std::size_t total = cost + (is_free ? 0 : 1);
      // A thread crashes where it would otherwise go on, and not while another runs.
      if (node.spent + total > deviations_ || (move.twist == Twist::crash && cost != 0)) continue;
      node.choices.push_back({move, total, needs_conflict});
    }
  }

  const Plan& plan_;
  const Rules& rules_;
  const std::size_t deviations_;
  Path path_;
  std::vector<Node> nodes_;
  std::uint32_t depth_ = 0;
  std::vector<Alternative> moves_;
};

}  // namespace

Outcome search_bounded(Runner& runner, const Plan& plan, const Rules& rules, std::size_t deviations,
                       std::uint64_t effort) {
  BoundedSearch search(plan, rules, deviations);
  return explore(runner, search, effort, /*goes_on_if_cut=*/false);
}

}  // namespace waitless::internal
