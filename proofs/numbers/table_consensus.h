// Consensus on any copyable value, from objects of a type and the teams that consensus_number()
// found for it (Ruppert, Determining Consensus Numbers, 2000).
//
//   const waitless::TeamRules rules(type, *waitless::consensus_number(type).teams);
//   waitless::TableConsensus<std::string> name(rules.threads(), rules);
//   std::string agreed = name.decide(waitless::Thread(0), "mine");
//
// It is a tournament of n - 1 objects. On each that it meets, a call applies one operation and then
// reads the state at most 2n - 1 times. So it is wait-free if the objects are, as under the
// checker. On real threads they are emulated with a mutex, and `progress` says so.

#ifndef WAITLESS_PROOFS_NUMBERS_TABLE_CONSENSUS_H_
#define WAITLESS_PROOFS_NUMBERS_TABLE_CONSENSUS_H_

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "waitless/consensus/tournament.h"
#include "waitless/proofs/numbers/evidence.h"
#include "waitless/proofs/numbers/internal/range.h"
#include "waitless/proofs/numbers/internal/referee.h"
#include "waitless/proofs/numbers/internal/table_object.h"
#include "waitless/proofs/numbers/table.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/thread.h"

namespace waitless {

// What the threads must know to tell which team won. It is cheap to copy.
class TeamRules {
 public:
  // Throws InputError if the type's reads cannot always tell which of these teams stepped first.
  TeamRules(const TransitionTable& type, const Teams& teams)
      : referee_(std::make_shared<const internal::numbers::Referee>(type, teams)) {}

  // The most that they serve.
  [[nodiscard]] std::size_t threads() const { return referee_->teams().threads(); }

  // For TableConsensus.
  [[nodiscard]] const internal::numbers::Referee& referee() const { return *referee_; }

 private:
  std::shared_ptr<const internal::numbers::Referee> referee_;
};

namespace internal::numbers {

// Team consensus on one object. With fewer threads than the rules have, the rest never step.
template <MemoryPolicy Memory>
class TableContest {
 public:
  static constexpr std::size_t max_threads = Teams::max_threads;
  static constexpr Progress progress = Memory::indivisible_progress;

  TableContest(std::size_t threads, const TeamRules& rules)
      : rules_(rules),
        threads_(threads),
        first_team_(std::min(rules.referee().teams().operations[0].size(), threads - 1)),
        object_(rules.referee().type(), rules.referee().teams().start) {
    require_served(threads, rules.threads());
  }

  [[nodiscard]] bool team_of(Thread thread) const { return thread.index() >= first_team_; }

  bool compete(Thread me) {
    const Referee& referee = rules_.referee();
    const std::size_t team = team_of(me) ? 1 : 0;
    const TransitionTable::Id operation =
        referee.teams().operations[team][me.index() - team * first_team_];
    const Referee::Cursor own = referee.begin(team, operation, object_.apply(operation));

    // A round of several reads may be torn by another thread's one step. So of any n rounds, one is
    // whole and names the true winner, and of 2n - 1 rounds, n are.
    const std::size_t majority = referee.reads().size() > 1 ? threads_ : 1;
    std::array<std::size_t, 2> votes = {0, 0};
    for (std::size_t round = 0; round < 2 * majority - 1; ++round) {
      Referee::Cursor seen = own;
      for (const TransitionTable::Id read : referee.reads())
        seen = referee.follow(seen, object_.read(read));
      const std::optional<std::size_t> winner = referee.winner(seen);
      if (winner && ++votes[*winner] == majority) return *winner == 1;
    }
    throw std::logic_error("waitless: a contest had no winner");
  }

 private:
  TeamRules rules_;
  std::size_t threads_;
  std::size_t first_team_;
  TableObject<Memory> object_;
};

}  // namespace internal::numbers

template <std::copy_constructible Proposal, MemoryPolicy Memory = NativeMemory>
class TableConsensus
    : public TournamentConsensus<Proposal, internal::numbers::TableContest<Memory>, Memory> {
  using Contest = internal::numbers::TableContest<Memory>;

 public:
  // Throws std::invalid_argument for more than rules.threads(), which max_threads only bounds.
  TableConsensus(std::size_t threads, const TeamRules& rules)
      : TournamentConsensus<Proposal, Contest, Memory>(
            threads, [&rules](std::size_t count) { return Contest(count, rules); }) {}
};

}  // namespace waitless

#endif  // WAITLESS_PROOFS_NUMBERS_TABLE_CONSENSUS_H_
