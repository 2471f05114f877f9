#include "waitless/universal/internal/threads/slot_table.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <functional>
#include <vector>

#include "waitless/registers/native_memory.h"

namespace waitless::slot_table_test {
namespace {

using Lock = internal::SlotLock<NativeMemory>;

// Tells the test whenever its lock is found held.
struct WatchedSlot {
  using Hint = internal::ThreadSlot<NativeMemory>::Hint;

  struct WatchedLock : Lock {
    bool try_lock(internal::ThreadToken me) { return Lock::try_lock(me) || (on_held(), false); }
  };

  explicit WatchedSlot(std::uint32_t position) : index(position) {}

  static inline std::function<void()> on_held;
  std::uint32_t index;
  WatchedLock lock;
};

// A search that held others back whenever it ran would make them search, and so never end.
TEST(SlotTable, ASearchHoldsOthersBackOnlyWhenEverySlotIsTaken) {
  internal::Heap<NativeMemory> heap;
  internal::SlotTable<WatchedSlot, NativeMemory> slots(heap, 3);
  std::vector<bool> held_back;
  WatchedSlot::on_held = [&] { held_back.push_back(slots.is_searched()); };
  const auto search = [&]() -> WatchedSlot& {
    held_back.clear();
    return slots.search(2, 1);
  };
  EXPECT_EQ(search().index, 0U);
  WatchedSlot& second = search();
  EXPECT_EQ(held_back, (std::vector{false, true}));

  second.lock.unlock(2);
  EXPECT_EQ(&search(), &second);
  EXPECT_EQ(held_back, std::vector{false});

  EXPECT_EQ(search().index, 2U);
  EXPECT_THROW(search(), TooManyThreads);
  EXPECT_FALSE(slots.is_searched());
}

TEST(SlotLock, RelocksOnlyForItsLastHolder) {
  Lock lock;
  EXPECT_FALSE(lock.try_relock(2));
  ASSERT_TRUE(lock.try_lock(2));
  EXPECT_FALSE(lock.try_relock(2) || lock.try_lock(4) || lock.is_held_by(4));
  lock.unlock(2);
  EXPECT_FALSE(lock.try_relock(4) || lock.is_held_by(2));
  EXPECT_TRUE(lock.try_relock(2));
  lock.abandon();
  EXPECT_FALSE(lock.is_held_by(2) || lock.try_lock(2));
}

}  // namespace
}  // namespace waitless::slot_table_test
