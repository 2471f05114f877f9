// The matrix on real threads.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "waitless/experiments/catalogue/matrix/cells.h"
#include "waitless/universal/testing/threads.h"

namespace waitless::matrix::native_test {
namespace {

using Protocol = AnyProtocol<std::size_t, NativeMemory>;
class OnRealThreads : public testing::TestWithParam<Row<NativeMemory>> {};

TEST_P(OnRealThreads, ThreadsAgreeOnAProposal) {
  for (std::size_t round = 0; round < 30; ++round) {
    const std::size_t threads = std::min(GetParam().max_threads, 1 + (round % 6));
    Protocol protocol(GetParam(), threads);
    std::vector<std::size_t> decided(threads);
    test::run_threads(static_cast<int>(threads), [&](int index) {
      const auto me = static_cast<std::size_t>(index);
      decided[me] = protocol.decide(Thread(me), 100 + me);
    });
    ASSERT_EQ(decided, std::vector(threads, decided[0]));
    ASSERT_LT(decided[0] - 100, threads);
  }
}

TEST_P(OnRealThreads, MisuseIsRefused) {
  Protocol protocol(GetParam(), 2);
  EXPECT_EQ(protocol.decide(Thread(1), 7), 7U);
  EXPECT_THROW(protocol.decide(Thread(1), 8), std::logic_error);
  EXPECT_THROW(protocol.decide(Thread(2), 8), std::out_of_range);
  EXPECT_EQ(protocol.decide(Thread(0), 8), 7U);
  const std::size_t too_many = GetParam().max_threads + 1;  // Or none, if there is no limit.
  EXPECT_THROW(Protocol(GetParam(), too_many), std::invalid_argument);
}

TEST_P(OnRealThreads, EachNumberIsTakenOnce) {
  constexpr std::size_t calls = 40;
  const std::size_t threads = std::min<std::size_t>(GetParam().max_threads, 4);
  for_each_cell(GetParam(), [&](auto construction, const auto& description) {
    auto object = construction.make(description.initial, threads, GetParam());
    std::vector<int> taken(threads * calls);
    test::run_threads(static_cast<int>(threads), [&](int index) {
      for (std::size_t call = 0; call < calls; ++call) {
        int& mine = taken[(static_cast<std::size_t>(index) * calls) + call];
        description.for_each_invocation([&](const auto& invocation) {
          if (invocation.mutates) {
            mine = invocation.on(object);
          } else {
            EXPECT_GT(invocation.on(object), mine);
          }
        });
      }
    });
    std::ranges::sort(taken);
    std::vector<int> expected(taken.size());
    std::iota(expected.begin(), expected.end(), 0);
    EXPECT_EQ(taken, expected);
  });
}

INSTANTIATE_TEST_SUITE_P(Matrix, OnRealThreads, testing::ValuesIn(rows<NativeMemory>()), RowName());

}  // namespace
}  // namespace waitless::matrix::native_test
