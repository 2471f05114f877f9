// What is particular to some protocols. experiments/catalogue/matrix runs them all on real threads.

#include "waitless/consensus/election.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "waitless/consensus/approximate.h"
#include "waitless/consensus/cas.h"
#include "waitless/consensus/queue.h"
#include "waitless/consensus/rmw.h"
#include "waitless/consensus/sticky_bits.h"
#include "waitless/consensus/tournament.h"
#include "waitless/universal/testing/threads.h"

namespace waitless::election_test {
namespace {

static_assert(TestAndSetConsensus<int>::progress == Progress::wait_free);
static_assert(QueueConsensus<int>::progress == Progress::deadlock_free);

TEST(ThreadCount, TooManyOrNoneAreRefused) {
  EXPECT_THROW(QueueConsensus<int>(3), std::invalid_argument);
  EXPECT_THROW(CasConsensus<int>(0), std::invalid_argument);
  EXPECT_EQ(QueueConsensus<int>(for_threads<2>).decide(Thread(1), 7), 7);
}

TEST(RmwConsensus, NeedsAFunctionThatChangesTheStart) {
  using Protocol = RmwConsensus<std::string, rmw::Swap<int>>;
  EXPECT_THROW(Protocol(2, rmw::Swap<int>{4}, 4), std::invalid_argument);
  Protocol protocol(2, rmw::Swap<int>{4}, 5);
  EXPECT_EQ(protocol.decide(Thread(1), "b"), "b");
  EXPECT_EQ(protocol.decide(Thread(0), "a"), "b");
}

struct AlwaysZero {
  static constexpr std::size_t max_threads = 2;
  explicit AlwaysZero(std::size_t /*threads*/) {}
  static Thread elect(Thread /*me*/) { return Thread(0); }
};

TEST(ConsensusByElection, CatchesTheElectionOfAnAbsentThread) {
  static_assert(ConsensusByElection<int, AlwaysZero>::progress == Progress::none);
  EXPECT_THROW((ConsensusByElection<int, AlwaysZero>(2).decide(Thread(1), 7)), std::logic_error);
}

// The teams are given by a mask.
class Masked {
 public:
  static constexpr std::size_t max_threads = 16;
  Masked(std::size_t threads, std::size_t mask) : mask_(mask), binary_(threads) {}
  [[nodiscard]] bool team_of(Thread thread) const { return (mask_ >> thread.index()) % 2 == 1; }
  bool compete(Thread me) { return binary_.decide(me, team_of(me)); }

 private:
  std::size_t mask_;
  CasConsensus<bool> binary_;
};

TEST(Tournament, TheFirstThreadWinsHoweverTheTeamsFall) {
  std::mt19937 random(1);
  for (std::size_t threads = 1; threads <= 16; ++threads) {
    TournamentConsensus<std::size_t, Masked> protocol(threads, [&](std::size_t count) {
      return Masked(count, 1 + (random() % ((1U << count) - 2)));
    });
    const std::size_t first = random() % threads;
    for (std::size_t i = first; i < first + threads; ++i) {
      ASSERT_EQ(protocol.decide(Thread(i % threads), i), first);
    }
  }
  const auto one_team = [](std::size_t count) { return Masked(count, 0); };
  EXPECT_THROW((TournamentConsensus<int, Masked>(3, one_team)), std::invalid_argument);
}

TEST(ApproximateAgreement, ResultsAreCloseAndBetweenTheProposals) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-5, 5);
  for (int round = 0; round < 50; ++round) {
    ApproximateAgreement<> level(3, {.low = -5, .high = 5, .epsilon = 1e-9});
    std::vector values{any(random), any(random), any(random)};
    const auto [low, high] = std::ranges::minmax(values);
    test::run_threads(3, [&](int index) {
      const auto me = static_cast<std::size_t>(index);
      values[me] = level.decide(Thread(me), values[me]);
    });
    const auto [least, greatest] = std::ranges::minmax(values);
    EXPECT_TRUE(low <= least && greatest <= high && greatest - least <= 1e-9);
  }
}

TEST(ApproximateAgreement, RefusesWhatItCannotKeepTo) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (const Tolerance bad :
       {Tolerance{0, 1, 0}, {0, 1, nan}, {1, 0, 1}, {0, HUGE_VAL, 1}, {0, 1e20, 1}}) {
    EXPECT_THROW(ApproximateAgreement<>(2, bad), std::invalid_argument);
  }
  ApproximateAgreement<> level(2, {.epsilon = 0.1});
  EXPECT_THROW(level.decide(Thread(0), 2), std::invalid_argument);
  EXPECT_THROW(level.decide(Thread(0), nan), std::invalid_argument);
  EXPECT_EQ(level.decide(Thread(0), 0.5), 0.5);
  EXPECT_THROW(level.decide(Thread(0), 0.5), std::logic_error);
}

}  // namespace
}  // namespace waitless::election_test
