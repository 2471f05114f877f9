#include "waitless/experiments/catalogue/resources/exercised.h"

#include <concepts>
#include <exception>
#include <new>
#include <stdexcept>
#include <utility>

#include "waitless/proofs/claims.h"
#include "waitless/universal/errors.h"

namespace waitless::catalogue::resources {
namespace {

template <std::integral Count>
bool is_within(Count count, long least, long more) {
  return std::cmp_greater_equal(count, least) && std::cmp_less_equal(count, least + more);
}

}  // namespace

Exercised::Exercised(const Setup& setup, std::size_t threads, Handling handling)
    : setup_(setup),
      publishes_(handling.publishes),
      threads_(threads),
      subject_(Subject::make(setup, ledger_, threads)) {
  ledger_.disguises_failures = handling.disguises_failures;
  // So that a call which tries for ever is a violation, and is not merely cut off.
  ledger_.hook = [this](Moment moment, const Number& /*number*/) {
    const Counts& mine = ledger_.mine();
    expect(moment != Moment::copy || mine.copies < 30 * (mine.calls + mine.failures + 1),
           "a call goes on copying");
  };
  expect(ledger_.total().copies == 0, "the initial state is copied, and not moved");
}

Exercised::~Exercised() {
  ledger_.hook = nullptr;
  audit();
  subject_->trim();
  const Counts left = ledger_.total();
  expect(left.states == 1 && subject_->stats().replicas == 1, "trim() leaves a copy");
  expect(left.shells == 0, "something that was moved from is never destroyed");
  expect(left.values == 0 || setup_.kind == Kind::textbook,
         "trim() leaves an argument or a result");
}

long Exercised::small() {
  return call(Counted::update, [&] { return subject_->append_one(); });
}

long Exercised::owning() {
  const Number digit(ledger_, Number::Role::value, 2);
  return call(Counted::update, [&] { return subject_->append(digit).value(); });
}

long Exercised::large() {
  const Padded digit{{ledger_, Number::Role::value, 3}};
  return call(Counted::update, [&] { return subject_->append(digit); });
}

void Exercised::throwing() {
  call(Counted::update, [&] {
    return subject_->update([](Number& number) -> long {
      number.append(4);
      throw std::range_error("its own");
    });
  });
}

long Exercised::get() {
  return call(Counted::read, [&] { return subject_->get(); });
}

long Exercised::snapshot() {
  const long value = call(Counted::read, [&] { return subject_->snapshot().value(); });
  ++ledger_.mine().snapshots;
  return value;
}

long Exercised::read(absl::FunctionRef<long(const Number&)> look) {
  return call(Counted::read, [&] { return subject_->read(look); });
}

void Exercised::trim() {
  call(Counted::nothing, [&] {
    subject_->trim();
    return 0L;
  });
}

void Exercised::stats() {
  const Stats stats = subject_->stats();
  expect(is_within(stats.replicas, 1, 1000) && stats.updates <= stats.operations,
         "stats() is far out while calls are in flight");
}

void Exercised::audit() {
  const Counts all = ledger_.total();
  const Stats stats = subject_->stats();
  expect(is_within(stats.updates, all.updates, all.failures), "stats() miscounts the updates");
  expect(is_within(stats.operations, all.calls, all.failures), "stats() miscounts the calls");
  expect(is_within(stats.helped, 0, all.updates + all.failures), "stats() miscounts the help");
  expect(is_within(stats.replicas, all.states, 0), "stats() miscounts the instances");
  const std::size_t most = setup_.copies() ? threads_ * (threads_ + 1) : threads_ * 3;
  expect(stats.replicas <= most + 1, "there are too many copies");
  // The textbook's copy for a comparison is no replica. A copy that fails may have been counted.
  const long twins = setup_.kind == Kind::textbook && setup_.compares ? all.updates : 0;
  expect(is_within(stats.copies, all.copies - all.snapshots - twins - all.failures,
                   all.failures + all.failed_copies),
         "stats() miscounts the copies");
  expect(stats.bytes > sizeof(Number) && stats.bytes < 1U << 20U, "stats() miscounts the bytes");
}

long Exercised::call(Counted as, absl::FunctionRef<long()> code) {
  const auto count = [&](long calls) {
    if (as != Counted::nothing) ledger_.mine().calls += calls;
    if (as == Counted::update) ledger_.mine().updates += calls;
  };
  const auto count_failure = [&] {
    count(-1);
    ++ledger_.mine().failures;
  };
  count(1);
  bool took_effect = false;
  try {
    return code();
  } catch (const OutOfMemory& error) {
    took_effect = error.took_effect();
  } catch (const CopyFailed& error) {
    if (!ledger_.disguises_failures) throw;
    if (!error.nested_ptr()) throw std::logic_error("a CopyFailed without its cause");
    took_effect = error.took_effect();
  } catch (const std::bad_alloc&) {
    throw std::logic_error("a std::bad_alloc that is no OutOfMemory");
  } catch (...) {
    if (!std::current_exception()) count_failure();  // The thread is cancelled.
    throw;
  }
  expect(as == Counted::update || !took_effect, "a call that is no update claims an effect");
  count_failure();
  if (took_effect && publishes_) publish();
  throw OutOfMemory(took_effect);
}

// It ends, since only so many allocations fail in one call.
void Exercised::publish() {
  try {
    call(Counted::update, [&] { return subject_->update([](Number& /*number*/) { return 0L; }); });
  } catch (const OutOfMemory&) {
    publish();
  }
}

}  // namespace waitless::catalogue::resources
