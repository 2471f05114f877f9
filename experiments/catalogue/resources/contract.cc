// What the manual promises of options, errors and calls inside calls, as scripts that every
// construction must follow.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/resources/exercised.h"
#include "waitless/experiments/catalogue/resources/stage.h"
#include "waitless/proofs/claims.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/failure.h"

namespace waitless::catalogue::resources {
namespace {

using Code = absl::FunctionRef<void()>;

bool has(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

void expect_error(Code code, std::string_view text) {
  const std::string thrown = thrown_by(code);
  if (!has(thrown, text))
    expect(false, "a call must throw \"" + std::string(text) + "\", and not \"" + thrown + "\"");
}

Setup any_construction() {
  return any_of<Setup>({setups::roomy, setups::announced, setups::realtime, setups::combining,
                        setups::retrying, setups::textbook, setups::whole_log});
}

void limits(Stage& stage) {
  const Setup setup = any_construction();
  if (setup.kind != Kind::textbook) {
    Ledger ledger;
    constexpr std::size_t most = std::size_t{1} << 20U;
    for (const std::size_t threads : {std::size_t{0}, most + 1})
      expect_error([&] { Subject::make(setup, ledger, threads); }, "must be from 1 to 1048576");
    for (const std::size_t threads : {std::size_t{1}, most})
      expect(Subject::make(setup, ledger, threads)->append_one() == 1, "an update is lost");
  }

  Ledger ledger;
  const Subject::Owner object = Subject::make(setup, ledger, 2);
  ledger.hook = [&](Moment moment, const Number& /*number*/) {
    if (moment == Moment::append && Sim::this_thread().index() != 0) stage.stall();
  };
  stage.start(1, [&] { object->append_one(); });
  stage.start(2, [&] { object->append_one(); });
  expect_error([&] { object->append_one(); }, "more than max_threads = 2");
  if (setup.kind != Kind::realtime) expect_error([&] { object->get(); }, "more than max_threads");
  stage.finish(1);
  stage.finish(2);
  expect(object->append_one() == 111, "a call that was refused had an effect");
}

// The user's code throws once, at any of its moments in a series of calls.
class Mishap {
 public:
  static void script(Stage& /*stage*/) { Mishap().make_calls(); }

 private:
  enum class Cause : std::uint8_t { memory, copy, cancellation };

  Mishap() {
    ledger_.hook = [this](Moment moment, const Number& /*number*/) {
      const bool may_throw =
          moment == Moment::copy || (moment == Moment::append && cause_ != Cause::copy);
      if (has_struck_ || !may_throw || Sim::choose(2) == 0) return;
      has_struck_ = true;
      must_fail_ = moment == Moment::copy || cause_ == Cause::cancellation;
      if (cause_ == Cause::memory) throw std::bad_alloc();
      if (cause_ == Cause::copy) throw std::length_error("no room for a copy");
      cancel();
    };
  }

  void make_calls() {
    const Padded padded{{ledger_, Number::Role::value, 3}};
    call(1, [&] { object_->append_one(); });
    call(3, [&] { object_->append(padded); });
    call(0, [&] { object_->trim(); });
    call(0, [&] { object_->snapshot(); });
    call(3, [&] { object_->append(padded.number); });
    has_struck_ = true;
    expect(object_->append_one() == Number::appended(value_, 1), "a failed call left a trace");
  }

  // The call appends that digit, or nothing for 0.
  void call(long digit, Code code) {
    const bool had_struck = has_struck_;
    const std::string thrown = thrown_by(code);
    const long next = digit == 0 ? value_ : Number::appended(value_, digit);
    if (thrown.empty()) {
      expect(had_struck == has_struck_ || !must_fail_, "a failure is not reported");
      value_ = next;
      return;
    }
    expect(had_struck != has_struck_, "a call fails for no reason");
    expect(has(thrown, cause_ == Cause::memory ? "out of memory"
                       : cause_ == Cause::copy ? "a copy constructor threw"
                                               : "cancelled"),
           "a failure is reported as another");
    expect(digit != 0 || !has(thrown, "took effect"), "a call that is no update claims an effect");
    if (has(thrown, "took effect")) value_ = next;
    if (cause_ != Cause::cancellation) return;
    // It takes effect whole or not at all. In WaitFreeByCopy the next update may still run it.
    const long after = object_->append_one();
    expect(after == Number::appended(value_, 1) || after == Number::appended(next, 1),
           "a cancelled update left a trace");
    value_ = after;
  }

  const Cause cause_ = any_of({Cause::memory, Cause::copy, Cause::cancellation});
  bool has_struck_ = false;
  bool must_fail_ = false;  // A replay that runs out of memory may be made again.
  long value_ = 0;
  Ledger ledger_;
  const Subject::Owner object_ = Subject::make(any_construction(), ledger_, 2);
};

// An update that is cancelled while it asks for help must stop asking.
void cancelled_request(Stage& stage) {
  Ledger ledger;
  const Subject::Owner object = Subject::make(setups::announced, ledger, 2);
  ledger.hook = [&](Moment moment, const Number& number) {
    if (moment != Moment::copy || !number.is_state() || Sim::this_thread().index() != 1) return;
    stage.stall();
    cancel();
  };
  stage.start(1, [&] { expect_error([&] { object->append_one(); }, "cancelled"); });
  for (std::size_t each = Sim::choose(4); each > 0; --each) object->append_one();
  stage.finish(1);
  object->append_one();
  object->trim();
  expect(ledger.total().states == 1, "a cancelled update keeps its receipt");
}

// A call that is cancelled where it cannot be undone keeps its slot, as a thread that has stopped.
void abandoned(Stage& /*stage*/) {
  Ledger ledger;
  const Subject::Owner object = Subject::make(setups::combining, ledger, 1);
  const Subject::Owner other = Subject::make(setups::combining, ledger, 1);
  expect_error([&] { object->update([](Number& /*number*/) { return cancel(), 0L; }); },
               "cancelled");
  expect_error([&] { object->get(); }, "more than max_threads");
  other->read([&](const Number& /*number*/) {
    expect_error([&] { object->get(); }, "more than max_threads");
    return 0L;
  });
}

// One thread stalls at any moment of an update, while another reads or gets ahead. From then on the
// user's code runs out of memory: at any two moments, or at all of them.
void verdicts(Stage& stage) {
  Exercised object(
      any_of<Setup>({setups::tiny, setups::announced, setups::realtime, setups::combining}), 2);
  long digits = 1;  // The updates that have taken effect, as far as their callers were told.
  const auto update = [&] {
    const std::string thrown = thrown_by([&] { object.small(); });
    if (thrown.empty() || has(thrown, "took effect")) digits = Number::appended(digits, 1);
  };
  object.small();
  if (any_of({false, true})) object.trim();
  const bool always_fails = any_of({false, true});
  int failures = always_fails ? 1'000'000 : 2;
  bool may_stall = true;
  object.ledger().hook = [&](Moment moment, const Number& /*number*/) {
    if (moment != Moment::copy && moment != Moment::append) return;
    if (may_stall && Sim::this_thread().index() == 1 && Sim::choose(2) == 1) {
      may_stall = false;
      stage.stall();
    }
    if (may_stall || failures == 0 || (!always_fails && Sim::choose(2) == 0)) return;
    --failures;
    throw std::bad_alloc();
  };
  stage.start(1, update);
  if (stage.is_stalled(1)) {
    const std::size_t updates = Sim::choose(3);
    if (updates == 2) {
      const int saved = std::exchange(failures, 0);
      for (int each = 0; each < 3; ++each) update();
      failures = saved;
    }
    if (updates == 1) update();
    thrown_by([&] { object.get(); });
  }
  stage.finish(1);
  object.ledger().hook = nullptr;
  expect(object.small() == Number::appended(digits, 1), "a caller is told the wrong verdict");
}

// An update whose read of another object fails counts as having run out of memory.
void failed_reads(Stage& /*stage*/) {
  const Setup setup = any_construction();
  Ledger ledger;
  const Subject::Owner object = Subject::make(setup, ledger, 1);
  long value = object->append_one();
  for (const std::exception_ptr& error :
       {std::make_exception_ptr(TooManyThreads(1)), std::make_exception_ptr(CopyFailed(false)),
        std::make_exception_ptr(Diverged(1)), std::make_exception_ptr(internal::CyclicRead())}) {
    bool has_struck = false;
    ledger.hook = [&](Moment moment, const Number& number) {
      if (moment == Moment::append && number.value() == Number::appended(value, 0) &&
          !std::exchange(has_struck, true)) {
        std::rethrow_exception(error);
      }
    };
    const std::string cause = thrown_by([&] { std::rethrow_exception(error); });
    const bool stands = setup.kind == Kind::textbook;
    expect_error([&] { object->append_one(); }, stands           ? "took effect"
                                                : setup.copies() ? "had no effect"
                                                                 : cause);
    ledger.hook = nullptr;
    if (stands) value = Number::appended(value, 1);
    expect(object->get() == value, "an update whose read failed left a trace");
  }
}

// An update may read another object and update none, whichever call it is run in.
void nested(Stage& stage) {
  const Setup setup = any_construction();
  Ledger ledger;
  Ledger other_ledger;
  const Subject::Owner other = Subject::make(setups::roomy, other_ledger, 3);
  const Subject::Owner object = Subject::make(setup, ledger, 2);
  other->append_one();
  other->trim();  // What destructors may do must end with them.
  ledger.hook = [&](Moment moment, const Number& /*number*/) {
    if (moment != Moment::append) return;
    expect_error([&] { other->append_one(); }, "another object");
    expect_error([&] { object->append_one(); }, "its own operation");
    if (setup.kind != Kind::realtime) expect_error([&] { object->get(); }, "its own operation");
    expect(other->get() == 1, "an update cannot read another object");
  };
  stage.start(1, [&] {
    object->read([&](const Number& /*number*/) {
      if (setup.kind != Kind::realtime) expect_error([&] { object->get(); }, "its own operation");
      stage.stall();
      return 0L;
    });
  });
  object->append_one();
  stage.finish(1);
  object->read([&](const Number& /*number*/) {
    // A replay there reads an object that its thread is already inside.
    stage.run(1, [&] {
      other->read([&](const Number& /*number*/) {
        expect(object->get() == 1, "a replay lost a nested read");
        return 0L;
      });
    });
    return 0L;
  });
  ledger.hook = nullptr;
  object->trim();
  object->read([&](const Number& /*number*/) {
    if (setup.kind != Kind::realtime) expect_error([&] { object->get(); }, "its own operation");
    return other->append_one();
  });
  expect(other->get() == 11, "a read cannot update another object");
}

// Each object has an update that reads the other, so each replay would start one more.
void cyclic(Stage& /*stage*/) {
  Ledger first_ledger;
  Ledger second_ledger;
  const Subject::Owner first = Subject::make(setups::shipped, first_ledger, 8);
  const Subject::Owner second = Subject::make(setups::shipped, second_ledger, 8);
  int depth = 0;
  int deepest = 0;
  std::string innermost_error;
  const auto reads = [&](Subject* other) {
    return [&, other](Moment moment, const Number& /*number*/) {
      if (moment != Moment::append) return;
      deepest = std::max(deepest, ++depth);
      const internal::Ending ending = internal::attempt([&] { other->get(); });
      --depth;
      if (!ending.error) return;
      if (innermost_error.empty())
        innermost_error = thrown_by([&] { std::rethrow_exception(ending.error); });
      std::rethrow_exception(ending.error);
    };
  };
  first_ledger.hook = reads(second.get());
  second_ledger.hook = reads(first.get());
  first->append_one();
  first->read([&](const Number& /*number*/) {
    expect_error([&] { second->append_one(); }, "had no effect");
    return 0L;
  });
  expect(has(innermost_error, "read each other") && deepest == 4, "a cycle of reads is not cut");
  first_ledger.hook = second_ledger.hook = nullptr;
  expect(first->get() == 1 && second->get() == 0, "a cycle of reads left a trace");
}

// The destructor of an argument or of a replica may call any object, its own included.
void farewells(Stage& /*stage*/) {
  const Setup setup = any_construction();
  const bool of_replicas = any_of({false, true});
  Ledger ledger;
  Ledger other_ledger;
  const Subject::Owner other = Subject::make(setups::roomy, other_ledger, 1);
  Subject::Owner owner = Subject::make(setup, ledger, 4);
  Subject& object = *owner;
  const Number digit(ledger, Number::Role::value, 0);
  object.append_one();
  bool is_inside = false;
  long calls = 0;
  ledger.hook = [&](Moment moment, const Number& number) {
    if (moment != Moment::destroy || number.is_state() != of_replicas) return;
    if (!of_replicas && number.value() != 0) return;  // It is a result.
    if (std::exchange(is_inside, true)) return;
    long seen = 0;
    expect(thrown_by([&] { seen = object.get() * other->append_one(); }).empty(),
           "a destructor cannot call an object");
    expect(seen != 0, "a destructor reads a state that lacks an update");
    ++calls;
    is_inside = false;
  };
  for (int each = 0; each < 3; ++each) object.append(digit);
  object.trim();
  for (int each = 0; each < 2; ++each) object.append(digit);
  expect(object.get() == 100'000, "an update was lost");
  if (of_replicas) ledger.hook = nullptr;  // The last replicas end with the object.
  owner.reset();
  ledger.hook = nullptr;
  expect(of_replicas ? calls > 0 : calls == 5, "an argument outlives the object");
}

// detect_divergence names the first update after which replicas differ.
void diverging(Stage& stage) {
  const auto setup = any_of<Setup>({setups::compared, setups::realtime_compared, setups::textbook});
  Ledger ledger;
  const Subject::Owner object = Subject::make(setup, ledger, 2);
  const std::size_t sound = Sim::choose(5);
  for (std::size_t each = 0; each < sound; ++each) object->append_one();
  const std::string text = "update number " + std::to_string(sound + 1) + ".";
  if (setup.kind != Kind::wait_free || any_of({true, false})) {
    const auto drift = [](Number& number) { return number.append(++Sim::local<long>()).value(); };
    expect_error([&] { object->update(drift); }, text);
  } else {
    // This one shows only when another thread runs it, on a replica that was held meanwhile.
    stage.start(1,
                [&] { object->read([&](const Number& /*number*/) { return stage.stall(), 0L; }); });
    object->update([](Number& number) {
      return number.append(static_cast<long>(Sim::this_thread().index())).value();
    });
    stage.finish(1);
    object->read([&](const Number& /*number*/) {
      stage.run(1, [&] { expect_error([&] { object->get(); }, text); });
      return 0L;
    });
  }
  const long runs = ledger.total().runs;
  expect_error([&] { object->get(); }, text);
  expect_error([&] { object->append_one(); }, text);
  expect(ledger.total().runs == runs, "an update runs on an object that has diverged");
}

// What a comparison throws reaches the caller, but it is skipped if it runs out of memory.
void failed_comparison(Stage& /*stage*/) {
  Ledger ledger;
  const Subject::Owner object = Subject::make(setups::compared, ledger, 1);
  ledger.hook = [](Moment moment, const Number& /*number*/) {
    if (moment == Moment::compare) throw std::bad_alloc();
  };
  expect(object->append_one() == 1 && object->get() == 1, "a comparison's failure loses a call");
  ledger.hook = [](Moment moment, const Number& /*number*/) {
    if (moment == Moment::compare) throw std::domain_error("incomparable");
  };
  expect_error([&] { object->get(); }, "incomparable");
}

// The log lets go of arguments a few at a time, and soon if they are large.
void arguments(Stage& /*stage*/) {
  Setup setup = setups::tidy;
  setup.tuning = tunings::with_entries(setup.tuning, 24);
  Exercised object(setup, 1);
  const auto kept = [&] { return object.ledger().total().values; };
  for (int each = 0; each < 9; ++each) object.owning();
  expect(kept() == 9, "a segment ends early");
  for (int each = 0; each < 14; ++each) {
    const long before = kept();
    object.small();
    expect(before - kept() <= 2, "one call destroys more than a batch of arguments");
  }
  expect(kept() == 0, "arguments outlive their segment");

  // An argument of unknown size counts as large if its update is slow.
  object.trim();
  object.ledger().hook = [](Moment moment, const Number& /*number*/) {
    for (int each = 0; moment == Moment::append && each < 40; ++each) Sim::now();
  };
  for (int each = 0; each < 11; ++each) {
    object.owning();
    expect(kept() <= 5, "large arguments pile up in the log");
  }
}

const Shelf contract({
    Stage::entry("universal/limits", "Each construction checks max_threads, and keeps to it", 3,
                 limits),
    Stage::entry("universal/exceptions",
                 "A copy or an update that throws or is cancelled takes effect whole or not at all",
                 1, Mishap::script),
    Stage::entry("universal/verdicts",
                 "An update that runs out of memory on some replica stands on all or on none", 2,
                 verdicts),
    Stage::entry("universal/cancelled-request",
                 "A WaitFree update that is cancelled on the slow path holds nothing back", 2,
                 cancelled_request),
    Stage::entry("universal/abandoned-slot",
                 "A WaitFreeByCopy update that is cancelled keeps its thread slot", 1, abandoned),
    Stage::entry("universal/failed-reads",
                 "An update whose read of another object fails counts as out of memory", 1,
                 failed_reads),
    Stage::entry("universal/nested-calls", "An update may read another object, and update none", 2,
                 nested),
    Stage::entry("universal/cyclic-reads", "Updates of two objects that read each other are cut", 1,
                 cyclic),
    Stage::entry("universal/destructors",
                 "The destructor of an argument or a replica may call its own object", 1,
                 farewells),
    Stage::entry("universal/diverging",
                 "detect_divergence finds an update that is not deterministic, and names it", 2,
                 diverging),
    Stage::entry("universal/failed-comparison",
                 "detect_divergence passes on what a comparison throws", 1, failed_comparison),
    Stage::entry("universal/old-arguments",
                 "WaitFree destroys old arguments in batches, and keeps few large ones", 1,
                 arguments),
});

}  // namespace
}  // namespace waitless::catalogue::resources
