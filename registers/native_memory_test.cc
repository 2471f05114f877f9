#include "waitless/registers/native_memory.h"

#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <thread>
#include <utility>

namespace waitless::native_memory_test {
namespace {

struct WithoutPlain : NativeMemory {
  template <class Value>
  using Plain = Value;
};
static_assert(!MemoryPolicy<WithoutPlain>);
static_assert(sizeof(NativeMemory::Plain<int>) == sizeof(int));

TEST(NativeMemory, PlainHoldsAValue) {
  EXPECT_EQ(NativeMemory::Plain<int>().read(), 0);
  NativeMemory::Plain<std::string> text(std::in_place, "ab");
  text.modify() += 'c';
  EXPECT_EQ(text.read(), "abc");
  text.write("d");
  EXPECT_EQ(text.read(), "d");
}

TEST(NativeMemory, EachThreadHasItsOwnIndexAndLocals) {
  const Thread mine = NativeMemory::this_thread();
  NativeMemory::local<int>() = 7;
  std::thread([&] {
    EXPECT_NE(NativeMemory::this_thread(), mine);
    EXPECT_EQ(NativeMemory::local<int>(), 0);
  }).join();
  EXPECT_EQ(NativeMemory::this_thread(), mine);
  EXPECT_EQ(NativeMemory::local<int>(), 7);
}

TEST(NativeMemory, AllocatesAligned) {
  for (const std::size_t alignment : {1U, 8U, 64U, 4096U}) {
    std::byte* block = NativeMemory::allocate(24, alignment);
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(block) % alignment, 0U);
    NativeMemory::deallocate(block, 24, alignment);
  }
}

}  // namespace
}  // namespace waitless::native_memory_test
