#include "waitless/experiments/examples/deadline.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <new>
#include <sstream>
#include <string>
#include <vector>

#include "waitless/experiments/examples/latency.h"
#include "waitless/experiments/examples/report.h"

namespace waitless::examples::deadline_test {
namespace {

using namespace std::chrono_literals;

template <SharedCounts Shared>
DeadlineResult measure() {
  const std::vector<std::string> words = {"to", "be", "or", "not", "to", "be"};
  return DeadlineRun<Shared>::measure({.period = 1ms, .normal_calls = 8, .freeze = 5ms}, words);
}

TEST(Latency, PercentilesAreTimesOfCalls) {
  std::vector<std::chrono::nanoseconds> times;
  for (int i = 200; i > 0; --i) times.emplace_back(i);
  const Latency latency = summarize(times, 1ms);
  EXPECT_EQ(latency.calls, 200U);
  EXPECT_EQ(latency.median, 100ns);
  EXPECT_EQ(latency.p99, 198ns);
  EXPECT_EQ(latency.worst, 200ns);
  EXPECT_EQ(summarize({7ns}, 1ms).median, 7ns);
  EXPECT_EQ(summarize({}, 1ms).calls, 0U);
}

TEST(Latency, EachWholePeriodInACallIsAMissedDeadline) {
  EXPECT_EQ(summarize({999us, 1ms, 3500us}, 1ms).missed, 4U);
}

TEST(Deadline, ACorrectMapIsExact) {
  const DeadlineResult result = measure<LockedCounts>();
  EXPECT_TRUE(result.exact);
  EXPECT_GE(result.normal.calls, 8U);
}

struct Repeating : LockedCounts {
  using LockedCounts::LockedCounts;

  int update(auto operation, const std::string& word) {
    LockedCounts::update(operation, word);
    return LockedCounts::update(operation, word);
  }
};

TEST(Deadline, ARepeatedUpdateIsNoticed) { EXPECT_FALSE(measure<Repeating>().exact); }

struct Forgetful : LockedCounts {
  using LockedCounts::LockedCounts;

  static int read(auto /*operation*/, const std::string& /*word*/) { return 0; }
};

TEST(Deadline, AStaleLookupIsNoticed) { EXPECT_FALSE(measure<Forgetful>().exact); }

struct Exhausted : LockedCounts {
  using LockedCounts::LockedCounts;

  static int update(auto /*operation*/, const std::string& /*word*/) { throw std::bad_alloc(); }
};

TEST(Deadline, AWriterThatFailsEndsTheRun) { EXPECT_THROW(measure<Exhausted>(), std::bad_alloc); }

TEST(Deadline, TheTableShowsWhatWasMeasuredAndNoMore) {
  const Latency latency{.calls = 3, .median = 1240ns, .p99 = 15us, .worst = 250ms, .missed = 250};
  std::ostringstream out;
  print_deadline(out, {.period = 1ms, .normal_calls = 3, .freeze = 250ms}, 6,
                 {{"mine", {.normal = latency, .frozen = {}, .exact = false}}});
  EXPECT_THAT(out.str(), testing::ContainsRegex("mine +3 +1.2 +15.0 +250000.0 +250\n"));
  EXPECT_THAT(out.str(), testing::ContainsRegex("mine +0\n"));
  EXPECT_THAT(out.str(), testing::HasSubstr("MISMATCH behind mine"));
}

}  // namespace
}  // namespace waitless::examples::deadline_test
