#include "waitless/experiments/lab/lab.h"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <string>

#include "waitless/proofs/input_error.h"

namespace waitless::lab_test {
namespace {

using std::chrono::milliseconds;

// Too large to be held in place, and not assignable.
struct Ledger {
  static inline std::atomic<long> deposits{0}, refusals{0}, looks{0}, strays{0};

  void deposit(int amount, const std::string& note) {
    ++deposits;
    if ((amount != 1 && amount != 5) || note != "rent") ++strays;
    balances[0] += amount;
  }

  const int id = 7;
  long balances[32] = {};
};

auto ledger() {
  return describe<Ledger>(
      mutator("deposit", &Ledger::deposit, values(1, 5), values(std::string("rent"))),
      mutator("refuse",
              [](Ledger&, Thread) {
                ++Ledger::refusals;
                throw std::domain_error("no");
              }),
      mutator("never", [](Ledger&) { ++Ledger::strays; }), observer("balance", [](const Ledger& l) {
        ++Ledger::looks;
        return l.balances[0];
      }));
}

lab::Settings brief() {
  return {.mix = {{"deposit", 3}, {"refuse", 1}, {"balance", 4}},
          .threads = {1},
          .repeats = 1,
          .warm_up = milliseconds(1),
          .duration = milliseconds(4)};
}

TEST(Lab, MeasuresAUsersClassBehindEveryUsualSubject) {
  lab::Settings settings = brief();
  settings.threads = {2};
  std::size_t told = 0;
  settings.on_progress = [&](std::string_view) { ++told; };
  const lab::Report report = lab::measure(ledger(), settings);
  EXPECT_EQ(report.results.size(), 10U);
  EXPECT_EQ(told, report.results.size());
  for (const lab::Result& result : report.results) {
    EXPECT_EQ(result.error, std::nullopt) << result.subject;
    EXPECT_EQ(result.cell.update_percent, 50);
    EXPECT_EQ(result.cell.threads, result.subject == "bare" ? 1U : 2U);
  }
  EXPECT_EQ(Ledger::strays, 0);
}

TEST(Lab, CallsFollowTheWeights) {
  namespace bench = internal::bench;
  const auto description = ledger();
  const bench::Menu<Ledger> menu(description, brief().mix);
  bench::State state(std::in_place, bench::DescribedBody(Ledger(), menu));
  Ledger::deposits = Ledger::refusals = Ledger::looks = 0;
  for (std::uint32_t key = 0; key < 8000; ++key) ASSERT_EQ(state.update({key, 0}), key + 1);
  EXPECT_NEAR(static_cast<double>(Ledger::deposits), 6000, 200);
  EXPECT_EQ(Ledger::deposits + Ledger::refusals, 8000);
  EXPECT_EQ(Ledger::looks, 0);
  bench::State copy = state;
  state.update({0, 0});
  EXPECT_EQ(copy.digest(), 8000U);
  copy = state;
  EXPECT_EQ(copy.digest(), 8001U);
}

TEST(Lab, RefusesSettingsThatMakeNoSense) {
  void (*const faults[])(lab::Settings&) = {
      [](lab::Settings& s) { s.mix = {{"withdraw", 1}}; },
      [](lab::Settings& s) { s.mix = {{"deposit", -1}}; },
      [](lab::Settings& s) { s.mix = {{"deposit", NAN}}; },
      [](lab::Settings& s) { s.mix = {{"deposit", 0}}; },
      [](lab::Settings& s) { s.subjects = {"Waitfree"}; },
      [](lab::Settings& s) { s.subjects = {}; },
      [](lab::Settings& s) { s.threads = {1, 0}; },
      [](lab::Settings& s) { s.repeats = 0; },
      [](lab::Settings& s) { s.duration = milliseconds::max(); },
      [](lab::Settings& s) { s.work = std::chrono::nanoseconds(-1); },
      [](lab::Settings& s) { s.rate = 0; },
  };
  for (const auto fault : faults) {
    lab::Settings settings = brief();
    fault(settings);
    EXPECT_THROW(lab::measure(ledger(), settings), InputError);
  }
  EXPECT_THROW(lab::measure(describe<Ledger>(mutator("deposit", &Ledger::deposit,
                                                     std::vector<int>(), values(std::string())))),
               InputError);
}

}  // namespace
}  // namespace waitless::lab_test
