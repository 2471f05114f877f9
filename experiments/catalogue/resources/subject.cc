#include "waitless/experiments/catalogue/resources/subject.h"

#include <cstdint>
#include <utility>

#include "waitless/proofs/claims.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/lock_free.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"
#include "waitless/universal/wait_free_realtime.h"

namespace waitless::catalogue::resources {
namespace {

long value_of(const Padded& padded) {
  auto address = reinterpret_cast<std::uintptr_t>(&padded);
  asm("" : "+r"(address));  // The compiler takes it to be aligned.
  expect(address % alignof(Padded) == 0, "an argument is not aligned");
  return padded.number.value();
}

// These are outside the template, so that all constructions share one type of each update.
constexpr auto append_owning = [](Number& number, const Number& digit) {
  return number.append(digit.value());
};
constexpr auto append_large = [](Number& number, const Padded& digit) {
  return Padded{number.append(value_of(digit))};
};

template <Construction Object>
class SubjectOf final : public Subject {
 public:
  template <Storable... Settings>
  static Owner make(const Setup& setup, Ledger& ledger, std::size_t max_threads,
                    const Settings&... settings) {
    return Owner(create<SubjectOf, Sim>(Number(ledger, Number::Role::state, 0),
                                        Options<Number>{.max_threads = max_threads,
                                                        .detect_divergence = setup.compares,
                                                        .max_wait = setup.max_wait},
                                        settings...));
  }

  template <Storable... Settings>
  SubjectOf(Number&& initial, Options<Number>&& options, const Settings&... settings)
      : object_(std::move(initial), std::move(options), settings...) {}

  long update(long (*function)(Number&)) override { return object_.update(function); }
  Number append(const Number& digit) override { return object_.update(append_owning, digit); }
  long append(const Padded& digit) override {
    return object_.update(append_large, digit).number.value();
  }

  long read(absl::FunctionRef<long(const Number&)> look) override { return object_.read(look); }
  Number snapshot() override { return object_.snapshot(); }
  Stats stats() override { return object_.stats(); }
  void trim() override { object_.trim(); }

 private:
  void dispose() override { destroy<Sim>(this); }

  Object object_;
};

}  // namespace

Subject::Owner Subject::make(const Setup& setup, Ledger& ledger, std::size_t max_threads) {
  switch (setup.kind) {
    case Kind::wait_free:
      return SubjectOf<WaitFree<Number, Sim>>::make(setup, ledger, max_threads, setup.tuning);
    case Kind::lock_free:
      return SubjectOf<LockFree<Number, Sim>>::make(setup, ledger, max_threads, setup.tuning);
    case Kind::realtime:
      return SubjectOf<WaitFreeRealtime<Number, Sim>>::make(setup, ledger, max_threads,
                                                            setup.tuning);
    case Kind::combining:
      return SubjectOf<WaitFreeByCopy<Number, Sim>>::make(setup, ledger, max_threads);
    case Kind::retrying:
      return SubjectOf<LockFreeByCopy<Number, Sim>>::make(setup, ledger, max_threads);
    default:
      return SubjectOf<TextbookWaitFree<Number, CasConsensus, Sim>>::make(
          setup, ledger, max_threads, setup.replay);
  }
}

}  // namespace waitless::catalogue::resources
