// Consensus from team consensus (Ruppert, Determining consensus numbers, 2000; Herlihy, Shavit,
// Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., exercise 5.19). Each team
// elects a champion by a smaller tournament, and one contest then picks between the two.
//
//   using Contest = waitless::BinaryContest<waitless::StickyBitConsensus<>>;
//   waitless::TournamentConsensus<std::string, Contest> name(/*threads=*/5);
//   waitless::TournamentConsensus<std::string, MyContest> other(5, make);
//
// It uses n - 1 contests, each Contest(k) or make(k) for some k from 2 to n, whose threads are
// numbered from 0. A call enters each at most once, with one write and one read beside it, so the
// progress is the contests'. A contest with an empty team throws std::invalid_argument.

#ifndef WAITLESS_CONSENSUS_TOURNAMENT_H_
#define WAITLESS_CONSENSUS_TOURNAMENT_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>

#include "waitless/consensus/election.h"
#include "waitless/registers/storage.h"

namespace waitless {

// The threads are split into teams `false` and `true`, by a team_of() that takes no step. Every
// compete() returns the same team, and a member of that team has called it.
template <class Contest>
concept TeamConsensus = requires(Contest& contest, const Contest& split, Thread me) {
  { Contest::max_threads } -> std::convertible_to<std::size_t>;
  { split.team_of(me) } -> std::same_as<bool>;
  { contest.compete(me) } -> std::same_as<bool>;
};

// Team consensus from an object that can decide between two values. The teams are the two halves.
template <BinaryConsensus Binary>
class BinaryContest {
 public:
  static constexpr std::size_t max_threads = Binary::max_threads;
  static constexpr Progress progress = progress_of<Binary>;

  explicit BinaryContest(std::size_t threads) : half_(threads / 2), binary_(threads) {}

  [[nodiscard]] bool team_of(Thread thread) const { return thread.index() >= half_; }
  bool compete(Thread me) { return binary_.decide(me, team_of(me)); }

 private:
  std::size_t half_;
  Binary binary_;
};

namespace internal {

template <TeamConsensus Contest, MemoryPolicy Memory>
class TournamentElection {
 public:
  static constexpr std::size_t max_threads = Contest::max_threads;
  static constexpr Progress progress = progress_of<Contest>;

  explicit TournamentElection(std::size_t threads)
      : TournamentElection(threads, [](std::size_t count) { return Contest(count); }) {}

  template <FactoryOf<Contest> Make>
  TournamentElection(std::size_t threads, const Make& make) : final_(bracket(threads, make)) {}

  Thread elect(Thread me) { return Thread(play(final_.get(), me, me.index())); }

 private:
  struct Match;
  struct Free {
    void operator()(Match* match) const { destroy<Memory>(match); }
  };
  using Bracket = std::unique_ptr<Match, Free>;  // Null for one thread.

  struct Match {
    template <FactoryOf<Contest> Make>
    Match(std::size_t threads, const Make& make) : contest(make(threads)) {
      for (const bool team : {false, true}) {
        const std::size_t size = members_below(threads, team);
        if (size == 0 || size == threads) {
          throw std::invalid_argument("waitless: the contest for " + std::to_string(threads) +
                                      " threads has an empty team");
        }
        heats[team ? 1 : 0] = bracket(size, make);
      }
    }

    [[nodiscard]] std::size_t members_below(std::size_t end, bool team) const {
      std::size_t count = 0;
      for (std::size_t index = 0; index < end; ++index) {
        if (contest.team_of(Thread(index)) == team) ++count;
      }
      return count;
    }

    Contest contest;
    std::array<Bracket, 2> heats;
    std::array<typename Memory::template Atomic<std::size_t>, 2> champions;
  };

  template <FactoryOf<Contest> Make>
  static Bracket bracket(std::size_t threads, const Make& make) {
    return Bracket(threads < 2 ? nullptr : create<Match, Memory>(threads, make));
  }

  // `rank` is the caller's index in this match, and `self` its index in the whole tournament.
  static std::size_t play(Match* match, Thread rank, std::size_t self) {
    if (match == nullptr) return self;
    const bool team = match->contest.team_of(rank);
    const std::size_t side = team ? 1 : 0;
    const Thread rank_in_team(match->members_below(rank.index(), team));
    // All of a team write the same champion, and do so before any of them competes.
    match->champions[side].store(play(match->heats[side].get(), rank_in_team, self));
    return match->champions[match->contest.compete(rank) ? 1 : 0].load();
  }

  Bracket final_;
};

}  // namespace internal

template <std::copy_constructible Value, TeamConsensus Contest, MemoryPolicy Memory = NativeMemory>
using TournamentConsensus =
    ConsensusByElection<Value, internal::TournamentElection<Contest, Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_TOURNAMENT_H_
