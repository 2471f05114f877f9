// Schedulers that try to keep one call from ending while its rivals keep calling. With finitely
// many calls every lock-free run ends, so only these can tell it from a wait-free one.

#include <vector>

#include "waitless/proofs/internal/mix.h"
#include "waitless/proofs/internal/search/searches.h"

namespace waitless::internal {
namespace {

// A round gives the victim some steps, and then each rival some calls and some steps.
struct Tactic {
  std::size_t victim_steps = 1;  // 0: up to its next write, so that rivals can spoil it.
  std::size_t rival_calls = 0;
  std::size_t rival_steps = 0;
  std::size_t head_start = 0;  // Of the rivals, in steps.
  bool erratic = false;        // The numbers are upper limits, drawn anew each time.
};

std::vector<Tactic> tactics(Dice& dice) {
  std::vector<Tactic> all;
  for (const std::size_t victim_steps : {1U, 0U, 2U, 3U}) {
    for (const std::size_t rival_steps : {0U, 1U, 2U, 3U})
      all.push_back({victim_steps, 1, rival_steps});
    all.push_back({victim_steps, 2 + dice.below(4), 0, dice.below(40)});
  }
  for (std::size_t victim_steps = 1; victim_steps <= 6; ++victim_steps) {
    for (std::size_t rival_steps = 1; rival_steps <= 6; ++rival_steps)
      all.push_back({victim_steps, 0, rival_steps, dice.below(2) * dice.below(8)});
  }
  for (int i = 0; i < 8; ++i)
    all.push_back({1 + dice.below(8), dice.below(3), 1 + dice.below(11), dice.below(200), true});
  // Rivals that always stop at the same point deep in a call, such as just before they would help.
  for (std::size_t rival_steps = 6; rival_steps <= 36; rival_steps += 6)
    all.push_back({1, 1, rival_steps});
  return all;
}

class Duel {
 public:
  Duel(Runner& runner, std::uint32_t victim, const Tactic& tactic, Dice& dice)
      : runner_(runner),
        victim_(victim),
        tactic_(tactic),
        dice_(dice),
        progress_(runner.execution().definition().progress) {}

  Outcome run() {
    const std::uint32_t main_lane = runner_.execution().main_lane();
    while (has(runner_.enabled(), main_lane)) runner_.step({main_lane});
    move_rivals(0, tactic_.head_start);
    // Where starving is allowed, a rival's return after this long shows all that there is to see.
    constexpr std::size_t long_enough = 150;
    const bool may_starve = !implies(progress_, Progress::starvation_free);
    while (is_on()) {
      const bool has_starved = rival_returned_ || progress_ == Progress::obstruction_free;
      if (may_starve && has_starved && victim_steps() > long_enough) break;
      move_victim();
      rival_returned_ = false;
      move_rivals(vary(tactic_.rival_calls), vary(tactic_.rival_steps));
    }
    while (is_nonblocking(progress_) && is_on()) step(victim_);
    return runner_.leave();
  }

 private:
  [[nodiscard]] bool is_on() const { return !victim_returned_ && has(runner_.enabled(), victim_); }
  [[nodiscard]] std::size_t victim_steps() const {
    return runner_.execution().lane(victim_).call.steps;
  }
  std::size_t vary(std::size_t most) { return tactic_.erratic ? dice_.below(most + 1) : most; }

  bool step(std::uint32_t lane) {
    const bool returned = runner_.step({lane}).returned;
    (lane == victim_ ? victim_returned_ : rival_returned_) |= returned;
    return returned;
  }

  void move_victim() {
    constexpr std::size_t longest_turn = 50;
    const std::size_t steps = tactic_.victim_steps == 0
                                  ? longest_turn
                                  : std::max<std::size_t>(vary(tactic_.victim_steps), 1);
    for (std::size_t i = 0; i < steps && is_on(); ++i) {
      step(victim_);
      if (tactic_.victim_steps == 0 && runner_.execution().lane(victim_).request.may_write()) break;
    }
  }

  void move_rivals(std::size_t calls, std::size_t steps) {
    // A rival may be waiting for the victim, or for another rival.
    const std::size_t patience = is_nonblocking(progress_) ? any_effort : 40;
    for (LaneSet rest = runner_.enabled() & ~only(victim_); rest != 0 && is_on();
         rest &= rest - 1) {
      const std::uint32_t rival = first_of(rest);
      std::size_t returns = 0;
      for (std::size_t i = 0; i < patience && returns < calls && is_on(); ++i)
        returns += step(rival) ? 1U : 0U;
      for (std::size_t i = 0; i < steps && is_on(); ++i) step(rival);
    }
  }

  Runner& runner_;
  const std::uint32_t victim_;
  const Tactic& tactic_;
  Dice& dice_;
  const Progress progress_;
  bool victim_returned_ = false;
  bool rival_returned_ = false;
};

}  // namespace

Outcome search_against(Runner& runner, const Plan& plan, const Rules& rules, std::uint32_t victim,
                       std::uint64_t seed) {
  Dice dice(seed);
  for (const Tactic& tactic : tactics(dice)) {
    runner.start(plan, rules, Waiting::spins);
    if (const Outcome outcome = Duel(runner, victim, tactic, dice).run();
        outcome != Outcome::covered)
      return outcome;
  }
  return Outcome::covered;
}

}  // namespace waitless::internal
