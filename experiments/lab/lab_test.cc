#include "waitless/experiments/lab/lab.h"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <list>
#include <ostream>
#include <stdexcept>
#include <string>

#include "waitless/proofs/input_error.h"

namespace waitless::lab_test {
namespace {

using std::chrono::milliseconds;

struct Note {
  static inline std::atomic<long> copies{0};

  Note() = default;
  Note(const Note& other) : text(other.text) { ++copies; }
  Note(Note&&) = default;
  friend std::ostream& operator<<(std::ostream& out, const Note& note) { return out << note.text; }

  std::string text = "rent";
};

// Too large to be held in place, and not assignable.
struct Ledger {
  static inline std::atomic<long> deposits{0}, refusals{0}, looks{0}, strays{0};

  void deposit(int amount, const Note& note) {
    ++deposits;
    if ((amount != 1 && amount != 5) || note.text != "rent") ++strays;
    balances[0] += amount;
  }

  const int id = 7;
  long balances[32] = {};
};

// It has a closure, a pointer as an argument and one as a result, which no construction takes as
// they are.
auto ledger(const std::vector<int>& amounts = {1, 5}) {
  return describe<Ledger>(
      mutator("deposit", &Ledger::deposit, amounts, values(Note())),
      mutator(
          "refuse",
          [count = &Ledger::refusals](Ledger&, Thread, const char* reason) -> const char* {
            ++*count;
            throw std::domain_error(reason);
          },
          values("no")),
      observer("never", [](const Ledger&) { ++Ledger::strays; }),
      observer("balance", [](const Ledger& l) -> const long& {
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
  EXPECT_EQ(report.results.size(), 11U);
  EXPECT_EQ(told, report.results.size());
  for (const lab::Result& result : report.results) {
    EXPECT_EQ(result.error, std::nullopt) << result.subject;
    EXPECT_EQ(result.cell.update_percent, 50);
    EXPECT_EQ(result.cell.threads, result.subject == "bare" ? 1U : 2U);
  }
  EXPECT_EQ(Ledger::strays, 0);
}

namespace bench = internal::bench;

// Makes so many calls of the mix on one thread.
void call(const std::string& subject, std::uint64_t count) {
  const auto description = ledger();
  using Calls = bench::DescribedCalls<decltype(ledger())>;
  const bench::Workload workload = {
      .initial = bench::State(std::in_place, bench::DescribedBody<Ledger>{0, Ledger()}),
      .calls = std::make_shared<const Calls>(description, brief().mix),
      .numbers_updates = true};
  const auto instance = bench::select_subjects(bench::subjects_for_user<Calls>(), {subject})
                            .front()
                            .make({workload, 1, {}});
  Ledger::deposits = Ledger::refusals = Ledger::looks = Note::copies = 0;
  bench::CallStream stream(workload, 50, 0);
  const bench::Phase always = 0;
  instance->attach(Thread(0));
  instance->run(Thread(0), stream, always, 0, count);
  EXPECT_TRUE(workload.explains(instance->digest(), stream.tally())) << subject;
}

TEST(Lab, CallsFollowTheWeights) {
  call("bare", 8000);
  EXPECT_NEAR(static_cast<double>(Ledger::deposits), 3000, 200);
  EXPECT_NEAR(static_cast<double>(Ledger::refusals), 1000, 200);
  EXPECT_EQ(Ledger::deposits + Ledger::refusals + Ledger::looks, 8000);
}

TEST(Lab, ALogCopiesTheArgumentsAndALockDoesNot) {
  for (const char* lock : {"std::mutex", "lock/mcs"}) {
    call(lock, 100);
    EXPECT_EQ(Note::copies, 0) << lock;
  }
  const long deposits = Ledger::deposits;
  ASSERT_GT(deposits, 0);
  for (const char* log : {"WaitFree", "ceiling"}) {
    call(log, 100);
    EXPECT_GE(Note::copies, deposits) << log;
  }
}

TEST(Lab, ACopyOfAStateSharesNothing) {
  using Body = bench::DescribedBody<Ledger>;
  bench::State state(std::in_place, Body{0, Ledger()});
  bench::State copy = state;
  state.body<Body>().updates = 1;
  EXPECT_EQ(copy.digest(), 0U);
  copy = state;
  EXPECT_EQ(copy.digest(), 1U);
}

TEST(Lab, RunsTheDeadlineExperimentOnAUsersClass) {
  lab::Settings settings = brief();
  settings.subjects = {"std::mutex", "WaitFree", "ceiling"};
  settings.deadline = {.bursts = {1, 2}, .wake_ups = 2};
  const lab::Report report = lab::measure(ledger(), settings);
  ASSERT_EQ(report.deadlines.size(), 8U);
  for (const lab::Deadline& deadline : report.deadlines) EXPECT_EQ(deadline.error, std::nullopt);
  EXPECT_EQ(report.deadlines.back().text(), "your class, 2 updates every 1 ms, 1000 ns of work");
}

TEST(Lab, AdvisesNoSubjectThatWouldMiscount) {
  lab::Settings settings = brief();
  settings.subjects = {"std::mutex", "WaitFree"};
  const lab::Report report = lab::Report::from_json(lab::measure(ledger(), settings).json());
  ASSERT_EQ(report.results.size(), 2U);
  EXPECT_EQ(report.results[0].unsound, std::nullopt);
  EXPECT_EQ(report.results[1].unsound, "outside effect");
  EXPECT_EQ(report.best(report.results[1].cell, Progress::wait_free), std::nullopt);
  EXPECT_NE(report.text().find("changes a static or global variable"), std::string::npos);
}

// A copy's iterator points into the original.
class Recent {
 public:
  void replace(int item) {
    if (!items_.empty()) items_.erase(newest_);
    newest_ = items_.insert(items_.end(), item);
  }

 private:
  std::list<int> items_;
  std::list<int>::iterator newest_;
};

TEST(Lab, RunsNoSubjectThatWouldCrash) {
  const auto replace = mutator("replace", &Recent::replace, values(1, 2));
  lab::Settings settings = brief();
  settings.mix = {};
  settings.subjects = {"std::mutex", "WaitFree", "WaitFreeByCopy", "ceiling"};
  const lab::Report report = lab::measure(describe<Recent>(replace), settings);
  ASSERT_EQ(report.results.size(), 1U);
  EXPECT_EQ(report.results[0].subject, "std::mutex");
  EXPECT_NE(report.text().find("were not run: WaitFree"), std::string::npos);

  auto filled = describe<Recent>(replace);
  filled.initial.replace(1);
  EXPECT_THROW(lab::measure(filled, settings), InputError);
  settings.subjects = {"WaitFree"};
  EXPECT_THROW(lab::measure(describe<Recent>(replace), settings), InputError);
}

TEST(Lab, SuggestsAMethodForAMistypedOne) {
  try {
    bench::weights_of({"deposit", "balance"}, {{"depsoit", 1}});
    ADD_FAILURE() << "the mix was taken";
  } catch (const InputError& error) {
    EXPECT_TRUE(std::string(error.what()).ends_with("Did you mean deposit?")) << error.what();
  }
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
      [](lab::Settings& s) { s.deadline = {.periods = {milliseconds(-1)}}; },
      [](lab::Settings& s) { s.deadline.emplace().periods.clear(); },
      [](lab::Settings& s) { s.deadline = {.bursts = {0}}; },
      [](lab::Settings& s) { s.deadline = {.wake_ups = 0}; },
      [](lab::Settings& s) {
        s.mix = {{"balance", 1}};
        s.deadline.emplace();
      },
  };
  for (const auto fault : faults) {
    lab::Settings settings = brief();
    fault(settings);
    EXPECT_THROW(lab::measure(ledger(), settings), InputError);
  }
  EXPECT_THROW(lab::measure(ledger({})), InputError);
}

}  // namespace
}  // namespace waitless::lab_test
