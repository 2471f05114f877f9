#include "waitless/proofs/check.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <sstream>
#include <stdexcept>
#include <string>

#include "waitless/consensus/cas.h"
#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/mix.h"
#include "waitless/proofs/internal/names.h"
#include "waitless/proofs/internal/search/schedule.h"
#include "waitless/proofs/testing/specimens.h"

namespace waitless::check_test {
namespace {

using namespace test;
using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;

Claim racy() { return claims::linearizable<RacyParity>(parity()); }
Claim cas() { return claims::consensus<CasConsensus<int, Sim>>(); }

template <class Printed>
std::string printed(const Printed& value) {
  std::ostringstream out;
  out << value;
  return out.str();
}

TEST(Counterexamples, NameVariablesValuesAndLines) {
  const std::string text = printed(check(racy()));
  EXPECT_THAT(text, testing::ContainsRegex("thread 0 +\\| thread 1"));
  EXPECT_THAT(text, testing::ContainsRegex("bit.load\\(\\) → 0 .*specimens.h:[0-9]+"));
  EXPECT_THAT(text, HasSubstr("bit.store(1)"));
}

TEST(Counterexamples, TakeNamesFromTheSource) {
  using internal::name_in_line;
  EXPECT_EQ(name_in_line("  x = flags_[1 - me.index()].load();", "load", 35), "flags");
  EXPECT_EQ(name_in_line("a.load() + node->next.load()", "load", 7), "a");
  EXPECT_EQ(name_in_line("a.load() + node->next.load()", "load", 27), "next");
  EXPECT_EQ(name_in_line("reload(x)", "load", 1), "");
}

TEST(Counterexamples, ReplayToTheSameEvents) {
  const Counterexample first = *check(racy(), {.limits = {.jobs = 2}}).counterexample;
  EXPECT_EQ(first.schedule, check(racy()).counterexample->schedule);
  const Counterexample again = *replay(racy(), first.schedule + "\r\n").counterexample;
  ASSERT_EQ(again.events.size(), first.events.size());
  for (std::size_t i = 0; i < again.events.size(); ++i)
    EXPECT_EQ(again.events[i].text, first.events[i].text);
}

TEST(Counterexamples, KeepMarkupAsText) {
  const std::string page = to_html(
      check(claims::program<Int>({[](Int&) { expect(false, "<script>alert(1)</script>"); }})));
  EXPECT_THAT(page, HasSubstr("&lt;script&gt;"));
  EXPECT_THAT(page, Not(HasSubstr("<script>")));
}

TEST(ScheduleText, OfFormatOneStillReplays) {
  EXPECT_EQ(replay(racy(), "v1:w1000::0,0::0x.1r.0r::end").violated(), "linearizability");
  EXPECT_TRUE(replay(racy(), "v1:w1000::0,0::0r.1r::end").holds());
}

TEST(ScheduleText, BadOnesAreRefused) {
  const auto refusal = [](const char* schedule, const char* cause) {
    EXPECT_THAT([=] { replay(racy(), schedule); }, ThrowsMessage<InputError>(HasSubstr(cause)))
        << schedule;
  };
  refusal("", "v1:");
  refusal("v1:w1000::0,0::0x.1r", "cut off");
  refusal("v1:w1000::0,7::0x::end", "no call number 7");
  refusal("v1:w1000::0,0::0x9::end", "cannot take the step");
  refusal("v1:w1000::0,0::0f::end", "not of the kind");
  refusal("v1:w1000::0,0::5x::end", "out of range");
  refusal("v1:w1000::0,0::0x-1::end", "not a number");
}

TEST(ScheduleText, DamagedOnesNeverDoHarm) {
  const std::string whole = "v1:se50:0:0.0,0::2r.0x.1r:1r.0x:end";
  const std::string letters = "0129:,.xrsfpkew";
  EXPECT_EQ(internal::print(internal::parse_schedule(whole)), whole);
  internal::Dice dice(1);
  int refused = 0;
  for (int i = 0; i < 300; ++i) {
    std::string damaged = whole;
    damaged.replace(dice.below(whole.size()), dice.below(2), 1,
                    letters[dice.below(letters.size())]);
    try {
      replay(claims::linearizable<RetryingParity>(parity()).with(Progress::wait_free), damaged);
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_THAT(refused, testing::AllOf(testing::Gt(100), testing::Lt(300)));
}

TEST(Verdicts, ASearchCutShortIsInconclusive) {
  const std::atomic<bool> interrupt = true;
  for (const CheckOptions& options : {CheckOptions{.threads = 8, .max_steps = 100},
                                      CheckOptions{.limits = {.time = std::chrono::seconds(0)}},
                                      CheckOptions{.limits = {.interrupt = &interrupt}}}) {
    const Report report = check(cas(), options);
    EXPECT_EQ(report.verdict, Verdict::inconclusive);
    EXPECT_FALSE(report.exhaustive || report.reason.empty());
    EXPECT_THAT(report.bounds.at("schedules"), HasSubstr("finished in"));
  }
}

TEST(Verdicts, NameTheirBounds) {
  const Report report = check(cas(), {.threads = 3, .effort = 1, .preemptions = 1, .samples = 7});
  EXPECT_TRUE(report.holds() && !report.exhaustive);
  EXPECT_EQ(report.bounds.at("schedules"), "all with at most 1 preemption, and 7 random (seed 1)");
}

TEST(Verdicts, ShardsDivideTheWork) {
  for (const Search search : {Search::exhaustive, Search::random}) {
    std::uint64_t runs = 0;
    for (std::size_t index = 1; index <= 3; ++index) {
      const Report part = check(cas(), {.threads = 3, .search = search, .shard = {index, 3}});
      EXPECT_TRUE(part.holds() && !part.exhaustive);
      runs += part.runs - 2;  // Each begins by making one run twice.
    }
    EXPECT_EQ(runs, check(cas(), {.threads = 3, .search = search}).runs - 2);
  }
}

TEST(Verdicts, NeedSensibleOptions) {
  const auto refusal = [](const CheckOptions& options, const char* cause) {
    EXPECT_THAT([&] { check(racy(), options); },
                ThrowsMessage<std::invalid_argument>(HasSubstr(cause)));
  };
  refusal({.threads = 0}, "from 1 to 14");
  refusal({.threads = std::size_t{1} << 50U}, "from 1 to 14");
  refusal({.calls = 0}, "calls must be");
  refusal({.scenarios = {{.threads = {{"flop()"}}}}}, "has only flip()");
  refusal({.shard = {3, 2}}, "shard");
  const auto refusing = [](std::size_t) -> RacyParity { throw std::length_error("too many"); };
  EXPECT_THAT([&] { check(claims::linearizable(refusing, parity()), {.limits = {.jobs = 2}}); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("too many")));
}

}  // namespace
}  // namespace waitless::check_test
