// A construction that is called in every way that its members allow, and that must account for each
// call and each Number in the end.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_EXERCISED_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_EXERCISED_H_

#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "waitless/experiments/catalogue/resources/number.h"
#include "waitless/experiments/catalogue/resources/subject.h"

namespace waitless::catalogue::resources {

// What the caller does about a call that fails.
struct Handling {
  bool disguises_failures = false;  // See Ledger.
  // WaitFreeRealtime's reads may miss an update that took effect but threw, until a later update
  // returns. With this, the caller of such an update makes that later one at once.
  bool publishes = false;
};

class Exercised {
 public:
  Exercised(const Setup& setup, std::size_t threads, Handling handling = {});
  Exercised(const Exercised&) = delete;
  Exercised& operator=(const Exercised&) = delete;

  // Audits the object, trims it, and expects just one Number to be left.
  ~Exercised();

  // These append 1, 2, 3 and 4. The last then throws std::range_error.
  long small();
  long owning();
  long large();
  void throwing();

  long get();
  long snapshot();
  long read(absl::FunctionRef<long(const Number&)> look);
  void trim();

  // Beside calls in flight, each statistic must still be plausible.
  void stats();
  // With none in flight, they must be exact.
  void audit();

  Ledger& ledger() { return ledger_; }
  Subject& subject() { return *subject_; }

 private:
  enum class Counted : std::uint8_t { nothing, read, update };

  // A CopyFailed comes out as an OutOfMemory, whose effect the checker knows how to judge.
  long call(Counted as, absl::FunctionRef<long()> code);
  void publish();

  const Setup setup_;
  const bool publishes_;
  const std::size_t threads_;
  Ledger ledger_;
  Subject::Owner subject_;
};

}  // namespace waitless::catalogue::resources

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_EXERCISED_H_
