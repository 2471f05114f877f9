// The matrix under the checker.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cstddef>
#include <new>

#include "waitless/experiments/catalogue/matrix/cells.h"
#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"
#include "waitless/proofs/valence.h"

namespace waitless::matrix::checked_test {
namespace {

using Sim = SimulatedMemory;
class UnderTheChecker : public testing::TestWithParam<Row<Sim>> {};

// The catalogue has the progress of each protocol and of each construction.
TEST_P(UnderTheChecker, EachCellIsLinearizable) {
  const Row<Sim>& row = GetParam();
  const CheckOptions bounds{.scenarios = {{.threads = {{"take()", "peek()"}, {"take()"}}}},
                            .effort = 0,
                            .preemptions = 1,
                            .samples = 100};
  for_each_cell(row, [&](auto construction, const auto& description) {
    const auto make = [&](std::size_t threads) {
      return construction.make(description.initial, threads, row);
    };

    const Report report = check(claims::linearizable(make, description), bounds);
    EXPECT_TRUE(report.holds()) << report;
  });
}

TEST_P(UnderTheChecker, InACriticalStateAllThreadsAreAtThePrimitive) {
  const Row<Sim>& row = GetParam();
  if (row.decided_by.empty()) {
    EXPECT_NE(row.progress, Progress::wait_free);  // Or it would have a critical state.
    return;
  }
  const auto make = [&](std::size_t threads) {
    return AnyProtocol<std::size_t, Sim>(row, threads);
  };
  const ValenceGraph graph = valence(claims::consensus(make), {.threads = 2});
  std::size_t critical = 0;
  for (const ValenceGraph::State& state : graph.states) {
    if (!state.critical) continue;
    ++critical;
    EXPECT_THAT(state.moves, testing::Each(testing::Field(&ValenceGraph::Move::variable,
                                                          state.moves[0].variable)))
        << graph;
    EXPECT_THAT(state.moves, testing::Contains(testing::Field(&ValenceGraph::Move::text,
                                                              testing::HasSubstr(row.decided_by))))
        << graph;
  }
  EXPECT_GT(critical, 0U) << graph;
}

// A count whose copy may fail, and whose update may run out of memory half way, once on each
// thread.
struct Fragile {
  Fragile() = default;
  Fragile(Fragile&&) noexcept = default;
  Fragile(const Fragile& other) : count(other.count) { perhaps_fail(); }

  static void perhaps_fail() {
    bool& failed = Sim::local<bool>();
    if (failed || Sim::choose(2) == 0) return;
    failed = true;
    throw std::bad_alloc();
  }

  int count = 0;
};

struct Adders {
  void add(std::size_t me) {
    try {
      object.update([](Fragile& fragile) {
        ++fragile.count;
        Fragile::perhaps_fail();
      });
      ++added[me];
    } catch (const OutOfMemory& error) {
      if (error.took_effect()) ++added[me];
    }
  }

  WaitFreeByCopy<Fragile, Sim> object;
  std::array<int, 2> added{};
};

TEST(WaitFreeByCopyUnderTheChecker, AFailedUpdateLeavesNoTrace) {
  const Claim claim = claims::program<Adders>(
      {[](Adders& all) { all.add(0); },
       [](Adders& all) {
         all.add(1);
         all.add(1);
       }},
      [](Adders& all) {
        expect(all.object.read(&Fragile::count) == all.added[0] + all.added[1],
               "the count is wrong");
      });
  const Report report = check(claim, {.effort = 0});
  EXPECT_TRUE(report.holds()) << report;
  for (const char* path : {"::withdraw(", "::finish_pin(", "::sort_out_unused("}) {
    EXPECT_THAT(report.reached, testing::Contains(testing::Key(testing::HasSubstr(path))));
  }
}

INSTANTIATE_TEST_SUITE_P(Matrix, UnderTheChecker, testing::ValuesIn(rows<Sim>()), RowName());

}  // namespace
}  // namespace waitless::matrix::checked_test
