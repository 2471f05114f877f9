// The exhaustive search drops a failed round of a retry loop, unless something of it is remembered.
// This file is always optimised, so that what is remembered is in a register.

#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <cfenv>
#include <cstddef>
#include <vector>

#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"
#include "waitless/proofs/internal/run/liveness.h"
#include "waitless/proofs/testing/seeds.h"

namespace waitless::retry_test {
namespace {

using Cell = SimulatedMemory::Atomic<int>;
using Cells = std::array<Cell, 2>;

struct Retry {
  // With `counts`, no two rounds start in the same state.
  template <bool counts>
  [[gnu::noinline, gnu::flatten]] int run(Cells& cells) const {
    for (int rounds = 0;; ++rounds) {
      const int seen = cells[index].load(load);
      const int other = kind == 0 ? 0 : cells[1 - index].load(load);
      if (kind == 1 && other > seen) return 9;
      if (kind == 2 && cells[index].load(load) != seen) continue;
      int expected = seen;
      if (cells[index].compare_exchange_strong(expected, seen + other + 1, modify, load))
        return counts && rounds > 100 ? -1 : seen;
    }
  }

  std::size_t kind;
  std::size_t index;
  std::memory_order load;
  std::memory_order modify;
};

template <bool counts>
Report search(const std::vector<std::vector<Retry>>& threads) {
  std::vector<claims::Body<Cells>> bodies;
  bodies.reserve(threads.size());
  for (const std::vector<Retry>& code : threads) {
    bodies.emplace_back([code](Cells& cells) {
      int results = 0;
      for (const Retry& retry : code) results = (results * 10) + retry.run<counts>(cells);
      return results;
    });
  }
  return check(
      claims::program<Cells>(bodies, [](Cells& cells) { return (cells[0] * 100) + cells[1]; }),
      {.search = Search::exhaustive, .limits = {.jobs = 1}});
}

TEST(Reduction, DropsFailedRetriesAndLosesNoOutcome) {
  using enum std::memory_order;
  constexpr std::array loads = {relaxed, acquire, seq_cst};
  constexpr std::array modifies = {relaxed, acq_rel, seq_cst};
  std::uint64_t runs_if_dropped = 0;
  std::uint64_t runs_if_kept = 0;
  test::for_each_seed(25, [&](internal::Dice& dice) {
    std::vector<std::vector<Retry>> threads(3);
    for (const std::size_t thread : {0U, 1U, 2U, 0U}) {
      const std::size_t order = dice.below(3);
      threads[thread].push_back({dice.below(3), dice.below(3) / 2, loads[order], modifies[order]});
    }
    const Report dropped = search<false>(threads);
    const Report kept = search<true>(threads);
    ASSERT_TRUE(dropped.exhaustive && kept.exhaustive) << dropped << kept;
    EXPECT_EQ(dropped.outcomes, kept.outcomes);
    runs_if_dropped += dropped.runs;
    runs_if_kept += kept.runs;
  });
  if (!internal::can_analyse_liveness())
    GTEST_SKIP() << "built without Zydis, so runs are not compared";
  EXPECT_LT(runs_if_dropped * 2, runs_if_kept);
}

// Thread 0 increments with a retry loop, against three increments that cannot fail.
Report against_three_increments(const claims::Body<Cell>& retrier) {
  const auto rival = [](Cell& cell) {
    for (int count = 0; count < 3; ++count) ++cell;
  };
  return check(claims::program<Cell>({retrier, rival}), {.search = Search::exhaustive});
}

[[gnu::noinline]] int load_elsewhere(const Cell& cell) { return cell.load(); }
[[gnu::noinline]] void throw_if(bool condition) {
  if (condition) throw condition;  // NOLINT(hicpp-exception-baseclass)
}

TEST(Retries, ACountOfFailuresIsState) {
  const Report report = against_three_increments([](Cell& cell) {
    for (int failures = 0;; ++failures) {
      int seen = load_elsewhere(cell);
      if (cell.compare_exchange_strong(seen, seen + 1)) return expect(failures < 3, "too many");
    }
  });
  EXPECT_EQ(report.violated(), "assertion") << report;
}

TEST(Retries, AValueOfTheRoundBeforeIsState) {
  const Report report = against_three_increments([](Cell& cell) {
    for (int former = -1;;) {
      int seen = load_elsewhere(cell);
      expect(former != 2, "it failed on 2");
      former = seen;
      if (cell.compare_exchange_strong(seen, seen + 1)) return;
    }
  });
  EXPECT_EQ(report.violated(), "assertion") << report;
}

TEST(Retries, TheRoundingModeIsState) {
  const auto count_in_mode = [](Cell& cell) {
    while (cell.load() == 0 && std::fegetround() != FE_TOWARDZERO) {
      const int mode = std::fegetround();
      std::fesetround(mode == FE_TONEAREST ? FE_UPWARD
                      : mode == FE_UPWARD  ? FE_DOWNWARD
                                           : FE_TOWARDZERO);
    }
    std::fesetround(FE_TONEAREST);
  };
  const Report report =
      check(claims::program<Cell>({count_in_mode}), {.search = Search::exhaustive});
  EXPECT_TRUE(report.holds()) << report;
}

TEST(Retries, AValueThatOnlyAHandlerReadsIsState) {
  const Report report = against_three_increments([](Cell& cell) {
    int former = -1;
    try {
      for (;;) {
        int seen = load_elsewhere(cell);
        throw_if(seen == 3);
        former = seen;
        if (cell.compare_exchange_strong(seen, seen + 1)) return;
      }
    } catch (bool) {
      expect(former != 2, "it failed on 2");
    }
  });
  EXPECT_EQ(report.violated(), "assertion") << report;
}

}  // namespace
}  // namespace waitless::retry_test
