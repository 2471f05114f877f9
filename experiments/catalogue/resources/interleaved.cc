// The constructions under the checker's schedules, with threads that fall far behind and with
// allocations that fail.

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/constructions/claims.h"
#include "waitless/experiments/catalogue/resources/exercised.h"
#include "waitless/objects/description.h"
#include "waitless/proofs/claims.h"
#include "waitless/universal/errors.h"

namespace waitless::catalogue::resources {
namespace {

// The sequential class that an Exercised must behave as.
struct Digits {
  long append(long digit) { return number = Number::appended(number, digit); }
  long small() { return append(1); }
  long owning() { return append(2); }
  long large() { return append(3); }
  void throwing() {
    append(4);
    throw std::range_error("its own");
  }
  void trim() {}
  void stats() const {}
  [[nodiscard]] long get() const { return number; }
  [[nodiscard]] long snapshot() const { return number; }

  long number = 0;
};

Claim exercise(const Setup& setup, Handling handling) {
  const auto make = [=](std::size_t threads) { return Exercised(setup, threads, handling); };
  return claims::linearizable(
      make, describe<Digits>(mutator("small", [](auto& object) { return object.small(); }),
                             mutator("owning", [](auto& object) { return object.owning(); }),
                             mutator("large", [](auto& object) { return object.large(); }),
                             mutator("throwing", [](auto& object) { object.throwing(); }),
                             mutator("trim", [](auto& object) { object.trim(); }),
                             observer("stats", [](auto& object) { object.stats(); }),
                             observer("get", [](auto& object) { return object.get(); }),
                             observer("snapshot", [](auto& object) { return object.snapshot(); })));
}

const std::vector<std::string> smalls(7, "small()");

// Wherever the first thread is preempted, the second gets several segments ahead.
const CheckOptions far_behind{
    .scenarios = {{{}, {{"owning()", "get()"}, smalls}, {"get()"}},
                  {{"large()"},
                   {{"snapshot()", "small()", "stats()"},
                    {"owning()", "throwing()", "trim()", "large()", "small()"}},
                   {"get()"}},
                  {{"owning()"}, {{"trim()", "get()"}, {"small()", "owning()"}}, {"get()"}},
                  {{},
                   {{"owning()", "get()", "small()"}, {"owning()", "owning()", "small()", "get()"}},
                   {"get()"}}},
    .effort = 0,
    .preemptions = 1,
    .samples = 100};

const CheckOptions three_far_behind{
    .scenarios = {{{},
                   {{"owning()", "get()", "small()"},
                    {"small()", "large()", "small()", "get()", "small()"},
                    {"get()", "small()", "trim()", "owning()", "small()"}},
                   {"get()"}},
                  {{},
                   {{"owning()", "owning()"}, {"owning()", "small()"}, {"small()", "get()"}},
                   {"get()"}}},
    .search = Search::random,
    .samples = 400};

// So short that random schedules find a race which takes several switches and a stale load.
const CheckOptions close_races{
    .scenarios = {{{}, {{"get()", "get()"}, {"small()", "small()", "small()"}}, {}},
                  {{}, {{"owning()", "owning()"}, {"owning()", "owning()"}}, {}},
                  {{"small()"}, {{"get()", "trim()", "stats()"}, {"small()", "trim()"}}, {}}},
    .search = Search::random,
    .samples = 1000};

const CheckOptions two_failing{
    .scenarios = {{{}, {{"owning()", "get()"}, {"large()", "small()"}}, {"get()", "small()"}},
                  {{"small()"},
                   {{"small()", "small()", "trim()"}, {"snapshot()", "owning()"}},
                   {"get()"}},
                  {{"get()"}, {{"small()", "get()"}, {"get()", "small()", "get()"}}, {"get()"}}},
    .effort = 0,
    .preemptions = 1,
    .samples = 600,
    .allocation_failures = 2};

const CheckOptions three_failing{
    .scenarios = {{{"small()"},
                   {{"owning()", "get()"}, {"small()", "owning()"}, {"get()", "small()"}},
                   {"get()"}}},
    .search = Search::random,
    .samples = 600,
    .allocation_failures = 2};

void add_exercises(const std::string& name, const Setup& setup) {
  const auto add = [&](const char* suffix, const char* when, const CheckOptions& options) {
    const Handling handling{.disguises_failures = &options == &three_failing,
                            .publishes = setup.kind == Kind::realtime};
    const Shelf added({{.name = "universal/" + name + suffix,
                        .about = std::string(setup.name) + when,
                        .claim = [=] { return exercise(setup, handling); },
                        .options = options,
                        .quick = sampled(options, (setup.has_segments() ? 100 : 300) /
                                                      options.scenarios.size())}});
  };
  add("-far-behind", ", with a thread that falls several segments or versions behind", far_behind);
  add("-three-far-behind", ", with three threads that overtake one another", three_far_behind);
  add("-races", ", with two threads whose few calls overlap in many ways", close_races);
  add("-out-of-memory", ", when any allocation may fail", two_failing);
  add("-copy-failed", ", with three threads, when copies throw exceptions of their own",
      three_failing);
}

// Store buffering, with the object as one of the two variables. It shows that calls take their
// place among the program's own seq_cst accesses.
class StoreBuffering {
 public:
  static Claim claim() {
    return claims::program<StoreBuffering>(
        {[](StoreBuffering& all) { all.update_then_load(); },
         [](StoreBuffering& all) { all.store_then_read(); }},
        [](StoreBuffering& all) {
          const bool missed_update = all.seen_ && (all.has_diverged_ || *all.seen_ == 0);
          expect(!all.missed_store_ || !missed_update, "each thread misses the other's write");
        });
  }

 private:
  // A thread's own count makes the update diverge, which is an effect too.
  void update_then_load() {
    const auto setup =
        any_of<Setup>({setups::roomy, setups::compared, setups::realtime, setups::realtime_compared,
                       setups::combining, setups::retrying, setups::textbook});
    subject_ = Subject::make(setup, ledger_, 2);
    // Each thread gets a slot of its own, or taking the slot would order their calls.
    subject_->read([&](const Number& /*number*/) {
      reach(1);
      await(2);
      return 0L;
    });
    reach(3);
    try {
      subject_->update([](Number& number) { return number.append(++Sim::local<long>()).value(); });
    } catch (const Diverged&) {
      has_diverged_ = true;
    }
    missed_store_ = !flag_.load();
  }

  void store_then_read() {
    await(1);
    subject_->get();
    reach(2);
    await(3);
    flag_.store(true);
    try {
      seen_ = subject_->get();
    } catch (const Diverged&) {
      seen_.reset();
    }
  }

  void reach(int stage) {
    stage_.store(stage);
    stage_.notify_one();
  }
  void await(int stage) { stage_.wait(stage - 1); }

  Ledger ledger_;
  Subject::Owner subject_;
  Sim::Atomic<int> stage_;
  Sim::Atomic<bool> flag_;
  bool has_diverged_ = false;
  bool missed_store_ = false;
  std::optional<long> seen_;  // Nothing if the read threw.
};

const bool are_added = [] {
  add_exercises("wait-free", setups::roomy);
  add_exercises("wait-free-helping", setups::announced);
  add_exercises("wait-free-large", setups::large);
  add_exercises("wait-free-tidy", setups::tidy);
  add_exercises("wait-free-compared", setups::compared);
  add_exercises("wait-free-realtime", setups::realtime);
  add_exercises("wait-free-by-copy", setups::combining);
  add_exercises("lock-free-by-copy", setups::retrying);
  add_exercises("textbook", setups::textbook);
  return true;
}();

const Shelf interleaved({
    {.name = "broken/realtime-failed-update-claimed-visible",
     .about =
         "WaitFreeRealtime's reads may miss an update that took effect but threw; update again",
     .claim = [] { return exercise(setups::realtime, {}); },
     .options = {.scenarios = {{{}, {{"small()"}, {"small()"}}, {"get()"}}},
                 .search = Search::random,
                 .samples = 20'000,
                 .allocation_failures = 2},
     .expected = "linearizability"},
    {.name = "universal/store-buffering",
     .about = "Each construction's calls are ordered with the program's own seq_cst accesses",
     .claim = StoreBuffering::claim,
     .options = {.search = Search::bounded, .preemptions = 1}},
});

}  // namespace
}  // namespace waitless::catalogue::resources
