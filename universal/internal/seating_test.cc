#include "waitless/universal/internal/seating.h"

#include <gtest/gtest.h>

#include <vector>

#include "waitless/registers/native_memory.h"
#include "waitless/universal/internal/sitting.h"

namespace waitless::seating_test {
namespace {

using Chair = internal::Chair<NativeMemory>;

// A search that held others back whenever it ran would make them search, and so never end.
TEST(Seating, ASearchHoldsOthersBackOnlyWhenEverySeatIsTaken) {
  internal::Heap<NativeMemory> heap;
  internal::Seating<Chair, NativeMemory> seating(heap, 3);
  std::vector<bool> held_back;
  const auto search = [&]() -> Chair& {
    held_back.clear();
    return seating.search([&](const Chair& /*taken*/) {
      held_back.push_back(seating.is_searched());
      return false;
    });
  };
  EXPECT_EQ(search().index, 0U);
  Chair& second = search();
  EXPECT_EQ(held_back, (std::vector{false, true}));

  second.taken.clear();
  EXPECT_EQ(&search(), &second);
  EXPECT_EQ(held_back, std::vector{false});

  EXPECT_EQ(search().index, 2U);
  EXPECT_THROW(search(), TooManyThreads);
  EXPECT_FALSE(seating.is_searched());
}

}  // namespace
}  // namespace waitless::seating_test
