// Preemption bounding (Musuvathi and Qadeer, "Iterative context bounding", 2007).
//
// A thread is preempted only before a step that some run has shown to conflict with a later step of
// another thread. Before any other step, preempting it one step later does the same.

#include <vector>

#include "waitless/proofs/internal/search/path.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {
namespace {

class BoundedSearch {
 public:
  BoundedSearch(Runner& runner, const Plan& plan, const Rules& rules, std::size_t deviations)
      : runner_(runner), plan_(plan), rules_(rules), deviations_(deviations) {}

  Outcome run(std::uint64_t effort) {
    const std::uint64_t first_step = runner_.steps();
    do {
      if (runner_.steps() - first_step >= effort) return Outcome::over_effort;
      const Outcome outcome = run_once();
      if (!runner_.accepts(outcome)) return outcome;
    } while (backtrack());
    return Outcome::covered;
  }

 private:
  struct Choice {
    Move move;
    std::size_t cost;
    bool needs_conflict;
  };

  struct Node {
    std::vector<Choice> choices;
    std::size_t chosen = 0;
    std::size_t spent = 0;  // Before this step.
    bool has_conflict = false;
  };

  Outcome run_once() {
    runner_.start(plan_, rules_, Waiting::sleeps);
    if (const auto failure = retrace(runner_, path_)) return *failure;
    while (runner_.enabled() != 0) {
      if (depth_ == path_.size()) open_node();
      const Node& node = nodes_[depth_ - 1];
      const Move move = node.choices[node.chosen].move;
      if (!has(runner_.enabled(), move.lane)) return Outcome::irreproducible;
      const Step& step = runner_.step(move);
      path_.for_each_conflict(step.footprint, [&](std::uint32_t index) {
        if (path_[index].move.lane != move.lane) nodes_[index].has_conflict = true;
      });
      path_.push(step, runner_.loop());
      // A step after which others run for free is no place to move a preemption past.
      if (step.hinted || runner_.loop() != 0) nodes_[depth_ - 1].has_conflict = true;
    }
    const Outcome outcome = runner_.finish();
    return outcome == Outcome::covered && depth_ != path_.size() ? Outcome::irreproducible
                                                                 : outcome;
  }

  void open_node() {
    if (nodes_.size() == depth_) nodes_.emplace_back();
    Node& node = nodes_[depth_];
    const LaneSet enabled = runner_.enabled();
    std::uint32_t usual = first_of(enabled);
    bool is_free = true;
    bool continues = false;
    node.spent = 0;
    if (depth_ > 0) {
      const Node& parent = nodes_[depth_ - 1];
      const Choice& last = parent.choices[parent.chosen];
      node.spent = parent.spent + last.cost;
      is_free = !has(enabled, last.move.lane);
      continues = !is_free && !runner_.gives_way();
      usual = continues ? last.move.lane : next_after(enabled, last.move.lane);
    }
    node.choices.clear();
    node.chosen = 0;
    node.has_conflict = false;
    add_choices(node, usual, 0, false);
    for (LaneSet rest = enabled & ~only(usual); rest != 0; rest &= rest - 1) {
      add_choices(node, first_of(rest), is_free ? 0 : 1, continues);
    }
    ++depth_;
  }

  void add_choices(Node& node, std::uint32_t lane, std::size_t cost, bool needs_conflict) {
    if (node.spent + cost > deviations_) return;
    runner_.execution().list_moves(lane, moves_);
    for (const auto& [move, missed_step] : moves_) {
      const std::size_t total =
          cost + (move.twist == Twist::none || move.twist == Twist::pick ? 0 : 1);
      // A thread crashes where it would otherwise go on, and not while another runs.
      if (node.spent + total > deviations_ || (move.twist == Twist::crash && cost != 0)) continue;
      node.choices.push_back({move, total, needs_conflict});
    }
  }

  bool backtrack() {
    for (; depth_ > 0; --depth_) {
      Node& node = nodes_[depth_ - 1];
      path_.pop();
      ++node.chosen;
      if (node.chosen < node.choices.size() &&
          (node.has_conflict || !node.choices[node.chosen].needs_conflict))
        return true;
    }
    return false;
  }

  Runner& runner_;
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
  return BoundedSearch(runner, plan, rules, deviations).run(effort);
}

}  // namespace waitless::internal
