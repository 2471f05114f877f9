#include "waitless/universal/internal/threads/slot_table.h"

#include <gtest/gtest.h>

#include <vector>

#include "waitless/registers/native_memory.h"
#include "waitless/universal/internal/threads/call_guard.h"

namespace waitless::slot_table_test {
namespace {

using ThreadSlot = internal::ThreadSlot<NativeMemory>;

// A search that held others back whenever it ran would make them search, and so never end.
TEST(SlotTable, ASearchHoldsOthersBackOnlyWhenEverySlotIsTaken) {
  internal::Heap<NativeMemory> heap;
  internal::SlotTable<ThreadSlot, NativeMemory> slots(heap, 3);
  std::vector<bool> held_back;
  const auto search = [&]() -> ThreadSlot& {
    held_back.clear();
    return slots.search([&](const ThreadSlot& /*taken*/) {
      held_back.push_back(slots.is_searched());
      return false;
    });
  };
  EXPECT_EQ(search().index, 0U);
  ThreadSlot& second = search();
  EXPECT_EQ(held_back, (std::vector{false, true}));

  second.taken.clear();
  EXPECT_EQ(&search(), &second);
  EXPECT_EQ(held_back, std::vector{false});

  EXPECT_EQ(search().index, 2U);
  EXPECT_THROW(search(), TooManyThreads);
  EXPECT_FALSE(slots.is_searched());
}

}  // namespace
}  // namespace waitless::slot_table_test
