#include "waitless/registers/storage.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cstdint>
#include <stdexcept>

#include "waitless/registers/native_memory.h"

namespace waitless::storage_test {
namespace {

struct Counted {
  explicit Counted(std::size_t index) {
    if (index == 3) throw std::runtime_error("three");
    ++alive;
  }
  Counted(const Counted&) = delete;
  ~Counted() { --alive; }
  static inline int alive = 0;
};

TEST(Storage, ArraysHoldWhatCannotMove) {
  const Array<std::atomic<int>, NativeMemory> same(2, 7);
  EXPECT_EQ(same[0] + same[1], 14);
  const Array<std::size_t, NativeMemory> each(3, std::in_place,
                                              [](std::size_t i) { return i * i; });
  EXPECT_THAT(std::vector(each.begin(), each.end()), testing::ElementsAre(0, 1, 4));
}

TEST(Storage, AConstructorThatThrowsLeavesNothing) {
  using Counters = Array<Counted, NativeMemory>;
  EXPECT_THROW(Counters(5, std::in_place, [](std::size_t i) { return Counted(i); }),
               std::runtime_error);
  EXPECT_THROW((create<Counted, NativeMemory>(3U)), std::runtime_error);
  destroy<NativeMemory>(create<Counted, NativeMemory>(0U));
  EXPECT_EQ(Counted::alive, 0);
}

TEST(Storage, RefusesASizeThatOverflows) {
  EXPECT_THROW((Array<std::uint64_t, NativeMemory>(SIZE_MAX / 4)), std::bad_array_new_length);
}

}  // namespace
}  // namespace waitless::storage_test
