#include "waitless/universal/internal/advice/max_wait.h"

#include <gtest/gtest.h>

#include <chrono>
#include <stdexcept>
#include <string>

#include "waitless/universal/options.h"

namespace waitless::internal::max_wait_test {
namespace {

TEST(MaxWait, ZeroAndTheDefaultAreAccepted) {
  EXPECT_EQ(checked_max_wait(std::chrono::nanoseconds(0)).count(), 0);
  EXPECT_EQ(checked_max_wait(Options<int>().max_wait).count(), 50'000);
}

TEST(MaxWait, ANegativeValueIsRefusedByName) {
  std::string message;
  try {
    checked_max_wait(std::chrono::nanoseconds(-1));
  } catch (const std::invalid_argument& error) {
    message = error.what();
  }
  EXPECT_EQ(message, "waitless: max_wait must be zero or more, not -1 ns");
}

}  // namespace
}  // namespace waitless::internal::max_wait_test
