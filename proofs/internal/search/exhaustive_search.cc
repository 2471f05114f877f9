// One run for each execution graph, in memory that is linear in the length of a run.
//
// A node of the search is a thread's next step. Its branches are that step's moves: each store that
// it can read, and each place for its own. One more branch defers the step, so that it can read a
// store that has not been made yet; a deferred step may not use the stores that were already
// there, which is why no graph comes twice. That branch is taken only if some run below the node
// has a race that calls for it (races.h).
//
// This is dynamic partial-order reduction with sleep sets (Flanagan and Godefroid, 2005), where
// only reads-from orders two atomic accesses, as in TruSt (Kokologiannakis, Marmanis, Gladstein and
// Vafeiadis, 2022). Unlike TruSt it never edits a graph, so steps in place fit in as they are. The
// price is that a run is wasted when the store that a step was deferred for does not come.

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <utility>
#include <vector>

#include "waitless/proofs/internal/run/clock.h"
#include "waitless/proofs/internal/search/depth_first.h"
#include "waitless/proofs/internal/search/races.h"
#include "waitless/proofs/internal/search/real_time.h"
#include "waitless/proofs/internal/search/retrace.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {
namespace {

class GraphSearch final : public DepthFirstSearch {
 public:
  GraphSearch(const Plan& plan, const Rules& rules, std::uint64_t effort)
      : plan_(plan), rules_(rules), effort_(effort) {}

  Outcome run_once(Runner& runner) override {
    runner.start(plan_, rules_, Waiting::ends);
    asleep_ = 0;
    sleeps_.fill({});
    node_of_step_.clear();
    std::array<std::uint32_t, Clock::width> last_change{};
    for (std::uint32_t index = 0; index + 1 < depth_; ++index) {
      if (nodes_[index].changed && !nodes_[index].is_deferred)
        last_change[nodes_[index].lane] = index;
    }
    const auto lane_of = [&](std::uint32_t index) { return nodes_[index].lane; };
    // The last node's thread must be able to move too, but it takes a new branch.
    const auto failure = retrace(runner, depth_, lane_of, [&](std::uint32_t index) {
      return index + 1 == depth_ || repeat(runner, index, index >= last_change[lane_of(index)]);
    });
    if (failure) return *failure;
    if (depth_ > 0 && !advance(runner)) return runner.leave();
    while ((runner.enabled() & ~asleep_) != 0) {
      open_node(runner);
      if (!advance(runner)) return runner.leave();
    }
    return conclude(runner);
  }

  bool backtrack() override {
    for (; depth_ > 0; --depth_) {
      Node& node = nodes_[depth_ - 1];
      if (node.is_deferred) continue;
      if (!node.moves.empty()) node.moves.pop_back();
      if (!node.moves.empty() || node.must_defer()) return true;
    }
    return false;
  }

  std::unique_ptr<DepthFirstSearch> split() override {
    const auto end = nodes_.begin() + depth_;
    const auto last = std::find_if(nodes_.begin(), end, [](const Node& node) {
      return !node.is_deferred && !node.moves.empty() &&
             (node.moves.size() > 1 || node.must_defer());
    });
    if (last == end) return nullptr;
    auto other = std::make_unique<GraphSearch>(plan_, rules_, effort_);
    // Neither will see what the other's moves touch.
    if (last->footprint.is(Footprint::in_place) && last->moves.size() > 1 &&
        last->moves[last->moves.size() - 2].twist != Twist::crash) {
      last->footprint.flags |= Footprint::writes;
      last->footprint.parts = Action::all_parts;
    }
    for (auto node = nodes_.begin(); node <= last; ++node)
      other->nodes_.emplace_back(*node).deferral = node->deferral.share();
    other->depth_ = static_cast<std::uint32_t>(other->nodes_.size());
    last->moves.erase(last->moves.begin(), last->moves.end() - 1);
    last->spins = false;
    return other;
  }

 private:
  struct Node {
    [[nodiscard]] bool must_defer() const { return spins || deferral.is_wanted(); }

    std::uint32_t lane = 0;
    std::vector<Move> moves;  // Still to try. The last is the one on the path.
    LazyBranch deferral;
    bool is_deferred = false;
    bool spins = false;   // Its plain move is a loop to no effect.
    Footprint footprint;  // Of all its moves so far.

    // Of the step on the path.
    StepIdentity identity;
    std::size_t loop = 0;
    bool changed = false;
  };

  struct Sleep {
    Deferral deferral;
    Footprint footprint;
    bool spins = false;
  };

  [[nodiscard]] std::uint32_t steps() const {
    return static_cast<std::uint32_t>(node_of_step_.size());
  }

  // False if the code does otherwise than before.
  bool repeat(Runner& runner, std::uint32_t index, bool may_loop) {
    const Node& node = nodes_[index];
    if (node.is_deferred) {
      defer(node);
      return true;
    }
    const Move move = node.moves.back();
    const Step& step = may_loop ? runner.step(move, node.loop) : runner.step_unwatched(move);
    note_step(index, step);
    return StepIdentity::of(step) == node.identity;
  }

  void open_node(Runner& runner) {
    const LaneSet awake = runner.enabled() & ~asleep_;
    const std::uint32_t last = depth_ == 0 ? 0 : nodes_[depth_ - 1].lane;
    if (nodes_.size() == depth_) nodes_.emplace_back();
    Node& node = nodes_[depth_++];
    node.lane = has(awake, last) ? last : first_of(awake);
    node.deferral = {};
    node.is_deferred = node.spins = false;
    const Sleep& sleep = sleeps_[node.lane];
    node.footprint = sleep.footprint;
    // The oldest store is tried first, so that a waiting loop can be taken back within this run.
    runner.execution().list_moves(node.lane, listed_);
    if (listed_.back().move.twist == Twist::crash) std::ranges::rotate(listed_, listed_.end() - 1);
    node.moves.clear();
    for (const auto& [move, source] : listed_) {
      if (move.twist == Twist::crash
              ? sleep.deferral.since == no_index
              : sleep.footprint.is(Footprint::in_place) || sleep.deferral.admits(source)) {
        node.moves.push_back(move);
      } else if (move.twist == Twist::none) {
        // Only the latest store is sure to leave the other threads all their moves.
        node.deferral.call_for();
        node.spins = sleep.spins;
      }
    }
  }

  // Takes the last node's next branch. False if the run can show nothing that others do not.
  bool advance(Runner& runner) {
    Node& node = nodes_[depth_ - 1];
    for (; !node.moves.empty(); node.moves.pop_back()) {
      const Move move = node.moves.back();
      const Step& step = try_move(runner, move);
      node.footprint.merge(step.footprint);
      if (runner.try_undo()) {
        node.spins |= move.twist == Twist::none;
        continue;
      }
      node.identity = StepIdentity::of(step);
      node.loop = runner.loop();
      node.changed = step.changed || step.returned;
      note_step(depth_ - 1, step);
      if (node.loop == 0 || has(runner.enabled(), node.lane)) return true;
      defer_stores_of_loop(runner, node.loop);
      return move.twist == Twist::none;
    }
    if (!node.must_defer()) return false;
    node.is_deferred = true;
    defer(node);
    return true;
  }

  const Step& try_move(Runner& runner, Move move) {
    Execution& execution = runner.execution();
    const PendingStep request = execution.lane(move.lane).request;
    const Step& step = runner.step(move);
    if (execution.fault()) return step;
    find_races(execution.machine().graph(), request, sleeps_[move.lane].deferral,
               !is_nonblocking(execution.definition().progress), races_);
    for (const std::uint32_t earlier : races_) nodes_[node_of_step_[earlier]].deferral.call_for();
    return step;
  }

  // A thread that is set aside stays so for the rest of the run. But its loop's stores had no
  // effect only because no other store came before them.
  void defer_stores_of_loop(Runner& runner, std::size_t length) {
    const Graph& graph = runner.execution().machine().graph();
    for (std::uint32_t step = graph.size() - 1; length-- > 0; step = graph[step].previous_in_lane) {
      if (graph[step].writes() && graph[step].source == no_index &&
          !graph[step].footprint.is(Footprint::in_place))
        nodes_[node_of_step_[step]].deferral.call_for();
    }
  }

  void defer(const Node& node) {
    asleep_ |= only(node.lane);
    sleeps_[node.lane] = {{.since = steps()}, node.footprint, node.spins};
  }

  void note_step(std::uint32_t index, const Step& step) {
    sleeps_[step.move.lane] = {};
    const Footprint& made = step.footprint;
    for (LaneSet rest = asleep_; rest != 0; rest &= rest - 1) {
      Sleep& sleep = sleeps_[first_of(rest)];
      const bool in_place = made.is(Footprint::in_place);
      if (sleep.footprint.is(Footprint::in_place) != in_place ||
          !made.conflicts_on_variable(sleep.footprint) || !(in_place || made.is(Footprint::writes)))
        continue;
      asleep_ &= ~only(first_of(rest));
      sleep.deferral.waker = steps();
    }
    node_of_step_.push_back(index);
  }

  // Threads that are still deferred are stuck if they spin, and otherwise were deferred in vain.
  Outcome conclude(Runner& runner) {
    for (LaneSet rest = runner.enabled(); rest != 0; rest &= rest - 1) {
      if (!sleeps_[first_of(rest)].spins) return runner.leave();
    }
    for (LaneSet rest = runner.enabled(); rest != 0 && runner.enabled() != 0; rest &= rest - 1)
      runner.step({first_of(rest)}, 1);
    const Outcome outcome = runner.finish();
    return outcome == Outcome::covered ? orders_.judge(runner, effort_) : outcome;
  }

  const Plan& plan_;
  const Rules rules_;
  const std::uint64_t effort_;
  std::vector<Node> nodes_;
  std::uint32_t depth_ = 0;
  RealTimeOrders orders_;

  // Of the present run.
  LaneSet asleep_ = 0;  // Deferred, with nothing new to see yet.
  std::array<Sleep, Clock::width> sleeps_;
  std::vector<std::uint32_t> node_of_step_;
  std::vector<Alternative> listed_;
  std::vector<std::uint32_t> races_;
};

}  // namespace

Outcome search_exhaustively(Runner& runner, const Plan& plan, Rules rules, std::uint64_t effort) {
  rules.keeps_graph = true;
  // An allowance of crashes that threads compete for would make their steps depend on each other.
  // So each largest set of threads that may crash gets a search of its own.
  const std::size_t threads = plan.threads.size();
  const bool insists = effort == any_effort;
  Outcome result = Outcome::covered;
  for (rules.may_crash = 0; rules.may_crash < LaneSet{1} << threads; ++rules.may_crash) {
    if (std::cmp_not_equal(std::popcount(rules.may_crash), std::min(rules.crashes, threads)))
      continue;
    GraphSearch search(plan, rules, effort);
    const Outcome outcome = explore(runner, search, effort, /*goes_on_if_cut=*/insists);
    if (outcome != Outcome::covered) result = outcome;
    if (outcome != Outcome::covered && (outcome != Outcome::cut || !insists)) break;
  }
  return result;
}

}  // namespace waitless::internal
